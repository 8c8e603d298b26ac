package dev.thimble.agent.window.spec;

import dev.thimble.agent.event.BlockMeasure;
import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.SignalFlags;
import dev.thimble.agent.item.Attach;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.item.slots.AttachedRecords;
import dev.thimble.agent.item.slots.SlotLayout;
import dev.thimble.agent.query.Query;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.statistic.SeriesPlan;
import dev.thimble.agent.statistic.Statistic;
import dev.thimble.agent.statistic.catalog.StatisticCatalog;
import dev.thimble.agent.statistic.extremes.ExtremesStatistic;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.core.stream.SamplerOptions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How to sample one stream: its settings, checked against each other. Immutable. */
public final class SampleSpec {
  /** The settings that it follows from. */
  public static final List<Setting<?>> SETTINGS =
      Settings.concat(
          SampleSettings.ALL,
          List.of(ReadOptions.COLUMN, ReadOptions.PER, ReadOptions.WEIGHT, ReadOptions.CHANGE),
          List.of(SignalFlags.BLOCK, SignalFlags.CHANNEL, SignalFlags.FULL_SCALE));

  private static final long DEFAULT_KEYS = 64;

  private final Settings settings;
  private final boolean keepsRecords;
  private final SamplerKind kind;
  private final SamplerOptions options;
  private final Questions questions;
  private final Conversion conversion;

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
    conversion = new Conversion(settings);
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

  /** How a reading becomes a value. */
  public Conversion conversion() {
    return conversion;
  }

  /** The keys that get a result of their own, or 0 if the stream has no keys. */
  public int maxKeys() {
    return settings.has(ReadOptions.PER)
        ? settings.get(SampleSettings.MAX_KEYS, DEFAULT_KEYS).intValue()
        : 0;
  }

  /** How many values a record gives. */
  public int columns() {
    return Math.max(1, settings.texts(ReadOptions.COLUMN).size());
  }

  /** The most results that one window can have. */
  public long mostResults() {
    return columns() * (maxKeys() + 1L);
  }

  /** The spec of one column's series. */
  public SampleSpec ofColumn(int column) {
    return columns() > 1
        ? with(ReadOptions.COLUMN, settings.texts(ReadOptions.COLUMN).get(column))
        : this;
  }

  /** The same, with the scale, offset and unit that are this column's. Refuses a name of none. */
  public SampleSpec ofColumn(int column, EventShape shape) {
    List<String> asked = settings.texts(ReadOptions.COLUMN);
    List<List<String>> names = new ArrayList<>();
    for (String name : shape.columns()) {
      names.add(
          names.size() < asked.size() ? List.of(asked.get(names.size()), name) : List.of(name));
    }
    return new SampleSpec(Conversion.forColumn(settings, names, column), keepsRecords)
        .ofColumn(column);
  }

  /** Whether a window that the other began can go on under this one, however each was spelled. */
  public boolean canGoOnFrom(SampleSpec other) {
    return essentials().equals(other.essentials());
  }

  private List<Object> essentials() {
    List<List<?>> counted = new ArrayList<>();
    for (Statistic statistic : StatisticCatalog.ALL) {
      counted.add(statistic.essentials(settings));
    }
    return Arrays.asList(
        kind,
        options.size(),
        options.maxEvents(),
        options.last(),
        options.epsilon(),
        weighted(),
        hashSeed(),
        valueBits(),
        timeBits(),
        keepsRecords,
        maxKeys(),
        counted,
        conversion.essentials(),
        Set.copyOf(settings.all(Attach.SETTING)),
        settings.all(Attach.BYTES),
        settings.all(SignalFlags.BLOCK),
        settings.all(SignalFlags.CHANNEL),
        settings.all(SignalFlags.FULL_SCALE),
        settings.texts(ReadOptions.COLUMN),
        settings.texts(ReadOptions.PER));
  }

  /** Whether some answer depends on packets' addresses, ports or protocols. */
  public boolean needsFlows(EventShape shape) {
    return questions.needFlow() || !subject(shape).isNumeric() || maxKeys() > 0;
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

  /** Whether the source's stamps must be final times, because they are packed or give a rate. */
  public boolean needsTimes() {
    return (timeBits() > 0 && timeBits() < Long.SIZE) || conversion.isRate();
  }

  /** The answers that this spec asks of a window. */
  public Report report(Summary summary) {
    return new Report(summary, questions);
  }

  /** The same for each result of a window. */
  public List<Report> reports(List<Summary> results) {
    List<Report> reports = new ArrayList<>();
    for (Summary result : results) {
      reports.add(report(result));
    }
    return reports;
  }

  /** What the items of a sample of such events are; refuses settings that do not fit them. */
  public Subject subject(EventShape shape) {
    Subject subject = kind.hasSlots() ? Subject.of(shape.kind()) : Subject.IDS;
    if (shape.kind().hasFlow()) {
      subject = packetSubject();
    }
    if (shape.kind() == EventKind.BLOCKS && conversion.isRate()) {
      throw Conversion.RATE.fault("a signal is no counter");
    }
    questions.requireFieldsOf(subject);
    if (questions.anonymize() != null) {
      requireAnonymous(shape, subject);
    }
    return subject;
  }

  private void requireAnonymous(EventShape shape, Subject subject) {
    if (!shape.kind().hasFlow()) {
      throw Questions.ANONYMIZE.fault(
          "it replaces the addresses of packets, and these are " + shape.kind().label());
    }
    if (hashSeed() != null && !subject.isNumeric()) {
      throw Questions.ANONYMIZE.fault(
          "with a hash seed, distinct would publish its sketch of the true addresses; count_distinct merges without one");
    }
    if (keepsRecords) {
      throw Questions.ANONYMIZE.fault(
          "whole packets would be saved or sent, and they hold the true addresses");
    }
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

  /** What a slot of the sample keeps of such an event. */
  public SlotLayout slotLayout(EventShape shape) {
    return new SlotLayout(
        shape,
        valueBits(),
        timeBits(),
        weighted(),
        keepsRecords,
        AttachedRecords.roomFor(Attach.SAMPLE, shape, settings));
  }

  /** Whether a series needs to know how long its events' records are. */
  public boolean needsRecordLengths() {
    return keepsRecords || Attach.SAMPLE.isIn(settings);
  }

  /** The unit of a series of such events, if it is known. */
  public @Nullable String unit(EventShape shape) {
    String unit = conversion.unit(shape.unit());
    BlockMeasure measure =
        shape.kind() == EventKind.BLOCKS ? BlockMeasure.ofColumn(shape.valueName()) : null;
    return measure == null ? unit : measure.unit(unit);
  }

  /** Nearly all the memory that attached records take, in all series of a stream of such events. */
  public long attachedBytes(EventShape shape) {
    long bytes = 0;
    for (Attach items : Attach.values()) {
      long slots =
          items == Attach.SAMPLE ? options.size() : settings.get(ExtremesStatistic.EXTREMES, 1L);
      bytes +=
          AttachedRecords.bytesOf(shape, slots, AttachedRecords.roomFor(items, shape, settings));
    }
    return bytes * mostResults();
  }

  /** What the statistics need to know of a series of such events. */
  public SeriesPlan seriesPlan(EventShape shape) {
    boolean unweighted = kind.hasSlots() && kind != SamplerKind.SLIDING && !weighted();
    return new SeriesPlan(settings, questions, slotLayout(shape), unweighted, unit(shape));
  }

  /** The alarms for records of this shape, or a SettingException if one names what they lack. */
  public List<AlarmRule.Check> alarms(EventShape shape) {
    List<AlarmRule.Check> checks = new ArrayList<>();
    for (AlarmRule rule : settings.all(AlarmRule.ALARM)) {
      checks.add(rule.bind(shape, settings.texts(ReadOptions.COLUMN), Subject.of(shape.kind())));
    }
    return checks;
  }
}
