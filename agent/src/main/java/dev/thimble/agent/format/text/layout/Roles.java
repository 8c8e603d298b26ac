package dev.thimble.agent.format.text.layout;

import dev.thimble.agent.format.number.Units;
import dev.thimble.agent.format.text.column.Cell;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.column.Names;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.column.Vocabulary;
import dev.thimble.agent.format.text.time.Calendars;
import dev.thimble.agent.format.text.time.TimeColumns;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Tells the columns that hold measurements from those that say where, when and which. */
public final class Roles {
  /** So many rising numbers are no accident. */
  public static final int ROWS_TO_TRUST_A_RISE = 8;

  /** What a column is for. */
  public enum Role {
    MEASUREMENT(0, "measurement"),
    SELDOM(1, "note or list"),
    DURATION(2, "duration"),
    EMPTY(2, "empty so far"),
    CLOCK(3, "clock"),
    COUNTER(3, "counter"),
    LABEL(3, "label"),
    EMPTY_LABEL(4, "empty so far"),
    TEXT(5, "text");

    /** The default column is the first of the lowest rank. */
    public final int rank;

    public final String label;

    Role(int rank, String label) {
      this.rank = rank;
      this.label = label;
    }
  }

  private final List<Column> columns;
  private final boolean placed;

  public Roles(Table table) {
    columns = table.columns();
    placed =
        columns.stream().anyMatch(column -> column.name().matches("(?i)(gps.?)?lat(itude)?\\b.*"));
  }

  public Role of(int index) {
    Column column = columns.get(index);
    if (column.kind() != Kind.NUMBER) {
      return column.kind() != Kind.MISSING
          ? Role.TEXT
          : byName(index) == null ? Role.EMPTY : Role.EMPTY_LABEL;
    } else if (Names.isTime(column.name()) && TimeColumns.isDuration(column)) {
      return Role.DURATION;
    }
    Role role = byName(index);
    role = role != null || column.name().equalsIgnoreCase("value") ? role : byNumbers(index);
    return role != null ? role : column.seldom() ? Role.SELDOM : Role.MEASUREMENT;
  }

  /** The first column of measurements, or -1. */
  public int firstMeasurement() {
    for (int i = 0; i < columns.size(); i++) {
      if (of(i) == Role.MEASUREMENT) {
        return i;
      }
    }
    return -1;
  }

  /** Whether more rows may yet show that a column is a clock, and leave another to be read. */
  public boolean mayBeClock(int index) {
    Column column = columns.get(index);
    return column.cells().size() < ROWS_TO_TRUST_A_RISE
        && (column.name().isEmpty() || (index == 0 && column.isWhole()))
        && !column.cells().get(0).hasAffixes()
        && rises(index)
        && columns.stream().skip(index + 1L).anyMatch(other -> other.kind() == Kind.NUMBER);
  }

  /** Whether a column only rises. A stamp before a sentence may also stay for a few lines. */
  public boolean rises(int index) {
    Column column = columns.get(index);
    boolean opensSentence =
        index == 0
            && columns.size() > 2
            && column.name().isEmpty()
            && column.isWhole()
            && columns.get(1).kind() == Kind.TEXT
            && !columns.get(1).holdsUnits();
    return column.mostlyRises(false) || (opensSentence && column.stepsBy(0, Double.MAX_VALUE));
  }

  private @Nullable Role byName(int index) {
    String name = columns.get(index).name();
    if (Names.isTime(name)
        || Vocabulary.CALENDAR.has(name.toLowerCase(Locale.ROOT))
        || Calendars.isDayBeforeClock(columns, index)) {
      return Role.CLOCK;
    }
    String last = lastWord(name);
    return Vocabulary.LABEL.has(last) || (placed && Vocabulary.POSITION.has(last))
        ? Role.LABEL
        : Names.isCounter(name) ? Role.COUNTER : null;
  }

  private static String lastWord(String name) {
    List<String> words = Names.wordsOf(name);
    return words.isEmpty() ? "" : words.get(words.size() - 1);
  }

  private @Nullable Role byNumbers(int index) {
    Column column = columns.get(index);
    String name = column.name();
    List<Cell> cells = column.typical();
    boolean counts =
        column.isWhole() && column.stepsBy(1, 1) && !Units.isUnit(column.affixes().suffix());
    if (Vocabulary.MAYBE_LABEL.has(lastWord(name))
        && column.isWhole()
        && !column.cells().get(0).hasAffixes()) {
      boolean few =
          column.distinct() == 1
              || column.isWithin(0, 16)
              || (column.distinct() <= 4 && 3 * column.distinct() <= cells.size());
      return few ? Role.LABEL : counts ? Role.COUNTER : null;
    }
    boolean many = cells.size() >= ROWS_TO_TRUST_A_RISE;
    if (counts
        && (many
            || (cells.size() > 1 && name.isEmpty())
            || ((cells.size() > 1 || index == 0) && Math.abs(cells.get(0).number()) <= 1))) {
      return Role.COUNTER;
    }
    boolean bare = !cells.get(0).hasAffixes();
    boolean fromZero =
        many
            && name.isEmpty()
            && cells.get(0).number() >= 0
            && 2 * cells.get(0).number() <= cells.get(1).number();
    boolean elapses =
        index == 0
            && (((fromZero || (many && column.isWhole())) && rises(0) && column.distinct() > 1)
                || (name.matches("t|(?i)t[ _(\\[]+m?s\\W?|ms|s|secs?|seconds")
                    && column.stepsBy(0, Double.MAX_VALUE)));
    boolean ticks =
        bare
            && (many || (index == 0 && cells.size() > 2 && column.isWhole()))
            && name.matches("(?i)t?|time.*")
            && column.mostlyRises(true);
    boolean afterSentenceName = index == 1 && columns.get(0).isSpelled("\\$[A-Z]{5}");
    return elapses || ticks || afterSentenceName ? Role.CLOCK : null;
  }
}
