package dev.thimble.agent.window;

import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.summary.Query;
import dev.thimble.agent.summary.Questions;
import dev.thimble.agent.summary.Report;
import dev.thimble.agent.summary.Subject;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.core.stream.SamplerOptions;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** How to sample one stream: its settings, checked against each other. Immutable. */
public final class SampleSpec {
  /** The settings that it follows from. */
  public static final List<Setting<?>> SETTINGS =
      Settings.concat(
          SampleSettings.ALL,
          List.of(ReadOptions.COLUMN, ReadOptions.PER, ReadOptions.WEIGHT, ReadOptions.CHANGE));

  private final Settings settings;
  private final boolean keepsRecords;
  private final SamplerKind kind;
  private final SamplerOptions options;
  private final Questions questions;

  private SampleSpec(Settings settings, boolean keepsRecords) {
    List<SettingException> faults = SampleSettings.conflicts(settings);
    if (!faults.isEmpty()) {
      throw faults.get(0);
    }
    this.settings = settings;
    this.keepsRecords = keepsRecords;
    kind = settings.get(SampleSettings.SAMPLER, SamplerKind.FRUGAL);
    SamplerOptions chosen =
        SamplerOptions.ofSize((int) SampleSettings.size(settings))
            .withMaxEvents(settings.get(SampleSettings.MAX_EVENTS, SamplerOptions.MAX_EVENTS))
            .withLast(settings.get(SampleSettings.LAST, SamplerOptions.MAX_EVENTS))
            .withEpsilon(settings.get(SampleSettings.EPSILON, SamplerOptions.DEFAULT_EPSILON));
    options = weighted() ? chosen : chosen.withMaxTotalWeight(chosen.maxEvents());
    questions = Questions.of(settings);
  }

  /** The spec that these settings give, or their first conflict as a SettingException. */
  public static SampleSpec of(Settings given) {
    return new SampleSpec(given.only(SETTINGS), false);
  }

  /** The same with another value for one setting, or with none. */
  public SampleSpec with(Setting<?> setting, @Nullable Object value) {
    return new SampleSpec(settings.with(setting, value), keepsRecords);
  }

  /** The same, keeping whole rows or packets or not. {@code distinct} has none to keep. */
  public SampleSpec withRecords(boolean keep) {
    return new SampleSpec(settings, keep);
  }

  /** Those of {@link #SETTINGS} that were given. */
  public Settings settings() {
    return settings;
  }

  /** The sampler. */
  public SamplerKind kind() {
    return kind;
  }

  /** Its parameters. */
  public SamplerOptions options() {
    return options;
  }

  /** What is asked of each window. */
  public Questions questions() {
    return questions;
  }

  /** Whether events have weights. */
  public boolean weighted() {
    return settings.has(ReadOptions.WEIGHT);
  }

  /** The first value's column, as the user named it. */
  public @Nullable String column() {
    return settings.get(ReadOptions.COLUMN);
  }

  /** For {@code distinct}, the seed of hashes that other sketches share. */
  public @Nullable Long hashSeed() {
    return settings.get(SampleSettings.HASH_SEED);
  }

  /** The width of a stored value; 64 holds any double. */
  public int valueBits() {
    return settings.get(SampleSettings.VALUE_BITS, (long) Long.SIZE).intValue();
  }

  /** The width of a stored time; 64 holds any, and 0 none. */
  public int timeBits() {
    return settings.get(SampleSettings.TIME_BITS, (long) Long.SIZE).intValue();
  }

  /** Whether whole rows or packets are kept too. */
  public boolean keepsRecords() {
    return keepsRecords;
  }

  /** The confidence of the bounds. */
  public double confidence() {
    return questions.confidence();
  }

  /** The shares that are wanted. */
  public List<Query> fractions() {
    return questions.fractions();
  }

  /** Whether the source's stamps must be final times, because they are packed. */
  public boolean needsTimes() {
    return timeBits() > 0 && timeBits() < Long.SIZE;
  }

  /** The answers that this spec asks of a window. */
  public Report report(Summary summary) {
    return new Report(summary, questions);
  }

  /** What the items of a sample of such events are; refuses settings that do not fit them. */
  public Subject subject(EventShape shape) {
    Subject subject = kind.hasSlots() ? Subject.READINGS : Subject.IDS;
    if (shape.packets()) {
      subject = packetSubject();
    }
    questions.requireFieldsOf(subject);
    return subject;
  }

  private Subject packetSubject() {
    String column = settings.get(ReadOptions.COLUMN, kind.hasSlots() ? "length" : "flow");
    Subject distinct =
        switch (column.toLowerCase(Locale.ROOT)) {
          case "src" -> Subject.SRC;
          case "dst" -> Subject.DST;
          case "flow" -> Subject.FLOW;
          default -> Subject.IDS;
        };
    if (kind.hasSlots() && distinct != Subject.IDS) {
      throw ReadOptions.COLUMN.fault("only the distinct sampler takes " + column);
    }
    return kind.hasSlots() ? Subject.PACKETS : distinct;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SampleSpec that
        && settings.equals(that.settings)
        && keepsRecords == that.keepsRecords;
  }

  @Override
  public int hashCode() {
    return settings.hashCode();
  }
}
