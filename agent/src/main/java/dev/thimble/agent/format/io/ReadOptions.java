package dev.thimble.agent.format.io;

import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What to read from a trace.
 *
 * @param settings those of {@link #SETTINGS} that were given
 * @param needsTimes whether stamps must be final times as soon as they are read
 * @param quiet whether to keep notices and warnings back, as on a second pass
 * @param preferred the column to read if none is named and the layout has it
 * @param midLine whether the first line may be a fragment or noise, and so is at most a header
 */
public record ReadOptions(
    Settings settings,
    boolean needsTimes,
    boolean quiet,
    @Nullable String preferred,
    boolean midLine) {
  public static final Setting<String> COLUMN =
      Setting.text(
              "column",
              "NAME",
              "The value's column or JSON key, or its number from 1; each gives a result of its own. Default: the first measurement.")
          .as(Setting.Arity.REPEATED);
  public static final Setting<String> PER =
      Setting.text(
              "per",
              "NAME",
              "A result for each value of this column or packet field; several make a key of parts.")
          .as(Setting.Arity.REPEATED);
  public static final Setting<String> MISSING =
      Setting.text("missing", "TEXT", "One more spelling of \"no reading\", such as -200.")
          .as(Setting.Arity.CUMULATIVE);
  public static final Setting<String> WEIGHT =
      Setting.text("weight", "NAME", "The weight's column, or length for packets.");
  public static final Setting<String> CHANGE =
      Setting.text(
          "change",
          "NAME",
          "For distinct: the column that adds to or takes from the value's count.");

  public static final Setting<LinePattern> PATTERN =
      Setting.of(
          "pattern",
          "REGEX",
          "Reads each line with a regular expression, whose named groups, such as (?<temp>[-0-9.]+), are the columns.",
          LinePattern::parse);

  /** All that says how to read a trace. */
  public static final List<Setting<?>> SETTINGS =
      Settings.concat(
          List.of(COLUMN, PER, MISSING, WEIGHT, CHANGE, PATTERN),
          Dialect.SETTINGS,
          SignalFlags.SETTINGS);

  /** Finds everything from the content. */
  public static final ReadOptions DEFAULTS = of(Settings.NONE);

  /** The options that these settings ask for; those of other kinds are passed over. */
  public static ReadOptions of(Settings given) {
    return new ReadOptions(given.only(SETTINGS), false, false, null, false);
  }

  /** The values' columns, by name or by number from 1; none to choose one. */
  public List<String> columns() {
    return settings.all(COLUMN);
  }

  /** The first of those. */
  public @Nullable String column() {
    return settings.get(COLUMN);
  }

  /** The columns or packet fields that hold the parts of a record's key. */
  public List<String> per() {
    return settings.all(PER);
  }

  /** More spellings of "no reading". */
  public List<String> missing() {
    return settings.all(MISSING);
  }

  /** The weight's column, or {@code length} for packets. */
  public @Nullable String weight() {
    return settings.get(WEIGHT);
  }

  /** The column that adds to or takes from the value's count. */
  public @Nullable String change() {
    return settings.get(CHANGE);
  }

  /** The regular expression that reads each line. */
  public @Nullable LinePattern pattern() {
    return settings.get(PATTERN);
  }

  /** Every column that is asked for, whatever for; the values' first. */
  public List<String> wanted() {
    Set<String> wanted = new LinkedHashSet<>(columns());
    for (Setting<String> setting : List.of(PER, WEIGHT, CHANGE)) {
      wanted.addAll(settings.all(setting));
    }
    return List.copyOf(wanted);
  }

  /** Overrides for what the content leaves in doubt. */
  public Dialect dialect() {
    return Dialect.of(settings);
  }

  /** A copy with another value for one setting, or with none. */
  public ReadOptions with(Setting<?> setting, @Nullable Object value) {
    return new ReadOptions(settings.with(setting, value), needsTimes, quiet, preferred, midLine);
  }

  /** A copy in which these settings replace its own. */
  public ReadOptions with(Settings changes) {
    return new ReadOptions(changes.over(settings), needsTimes, quiet, preferred, midLine);
  }

  /** A copy with another {@code needsTimes}. */
  public ReadOptions withNeedsTimes(boolean needed) {
    return new ReadOptions(settings, needed, quiet, preferred, midLine);
  }

  /** A copy with another {@code quiet}. */
  public ReadOptions withQuiet(boolean silent) {
    return new ReadOptions(settings, needsTimes, silent, preferred, midLine);
  }

  /** A copy that reads this column if none is named and the layout has it. */
  public ReadOptions preferring(String column) {
    return new ReadOptions(settings, needsTimes, quiet, column, midLine);
  }

  /** A copy for a port, or for any stream that is joined at an unknown place. */
  public ReadOptions joinedMidLine() {
    return new ReadOptions(settings, needsTimes, quiet, preferred, true);
  }
}
