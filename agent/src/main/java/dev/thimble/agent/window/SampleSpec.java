package dev.thimble.agent.window;

import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.summary.Query;
import dev.thimble.agent.summary.Report;
import dev.thimble.agent.summary.Subject;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.support.SettingException;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.core.stream.SamplerOptions;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * How to sample one stream; {@link SampleSettings} makes a valid one.
 *
 * @param kind the sampler
 * @param options its parameters
 * @param weighted whether events have weights
 * @param column the value's column as the user named it
 * @param hashSeed for {@code distinct}, the seed of hashes that other sketches share
 * @param valueBits the width of a stored value; 64 holds any double
 * @param timeBits the width of a stored time; 64 holds any, and 0 none
 * @param keepsRecords whether whole rows or packets are kept too
 * @param confidence the confidence of the bounds
 * @param fractions the shares to estimate
 */
public record SampleSpec(
    SamplerKind kind,
    SamplerOptions options,
    boolean weighted,
    @Nullable String column,
    @Nullable Long hashSeed,
    int valueBits,
    int timeBits,
    boolean keepsRecords,
    double confidence,
    List<Query> fractions) {
  /** The same, keeping whole rows or packets or not. {@code distinct} has none to keep. */
  public SampleSpec withRecords(boolean keep) {
    return new SampleSpec(
        kind,
        options,
        weighted,
        column,
        hashSeed,
        valueBits,
        timeBits,
        keep,
        confidence,
        fractions);
  }

  /** Whether the source's stamps must be final times, because they are packed. */
  public boolean needsTimes() {
    return timeBits > 0 && timeBits < Long.SIZE;
  }

  /** The answers that this spec asks of a window. */
  public Report report(Summary summary) {
    return new Report(summary, confidence, fractions);
  }

  /** What the items of a sample of such events are; refuses settings that do not fit them. */
  public Subject subject(EventShape shape) {
    Subject subject = kind.hasSlots() ? Subject.READINGS : Subject.IDS;
    if (shape.packets()) {
      subject = packetSubject();
    }
    requireFractionsFit(subject);
    return subject;
  }

  /** Refuses a fraction that asks for a field which such items lack. */
  public void requireFractionsFit(Subject subject) {
    for (Query query : fractions) {
      try {
        query.requireFieldsOf(subject);
      } catch (IllegalArgumentException e) {
        throw new SettingException("fraction", String.valueOf(e.getMessage()));
      }
    }
  }

  private Subject packetSubject() {
    String fallback = kind.hasSlots() ? "length" : "flow";
    Subject distinct =
        switch (column == null ? fallback : column.toLowerCase(Locale.ROOT)) {
          case "src" -> Subject.SRC;
          case "dst" -> Subject.DST;
          case "flow" -> Subject.FLOW;
          default -> Subject.IDS;
        };
    if (kind.hasSlots() && distinct != Subject.IDS) {
      throw new SettingException("column", "only the distinct sampler takes " + column);
    }
    return kind.hasSlots() ? Subject.PACKETS : distinct;
  }
}
