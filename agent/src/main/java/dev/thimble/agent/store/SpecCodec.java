package dev.thimble.agent.store;

import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.summary.Query;
import dev.thimble.agent.summary.Questions;
import dev.thimble.agent.summary.Report;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.window.SampleSettings;
import dev.thimble.agent.window.SampleSpec;
import dev.thimble.core.bits.Resumable;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.core.stream.SamplerOptions;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** How a stream is sampled, as bytes, so that a stored window opens without its configuration. */
public final class SpecCodec {
  private SpecCodec() {}

  /** Adds a spec. */
  public static ByteWriter writeSpec(ByteWriter out, SampleSpec spec) {
    SamplerOptions options = spec.options();
    out.text(spec.kind().label()).count(options.size()).count(options.maxEvents());
    out.word(Double.doubleToLongBits(options.epsilon())).count(options.last());
    out.count(options.maxTotalWeight()).flag(spec.weighted()).optionalText(spec.column());
    Long hashSeed = spec.hashSeed();
    out.flag(hashSeed != null);
    if (hashSeed != null) {
      out.word(hashSeed);
    }
    out.count(spec.valueBits()).count(spec.timeBits()).flag(spec.keepsRecords());
    return writeQuestions(out, spec.confidence(), spec.fractions());
  }

  /** Reads a spec. */
  public static SampleSpec readSpec(ByteReader in) {
    try {
      return readFirstSpec(in);
    } catch (SettingException e) {
      throw new IllegalArgumentException(e.key() + ": " + e.problem(), e);
    }
  }

  // Version 1 stored every parameter, also those that its sampler has no use for.
  private static SampleSpec readFirstSpec(ByteReader in) {
    Settings all =
        Settings.NONE
            .with(SampleSettings.SAMPLER, in.text())
            .with(SampleSettings.SIZE, in.count())
            .with(SampleSettings.MAX_EVENTS, in.count())
            .with(SampleSettings.EPSILON, Double.longBitsToDouble(in.word()))
            .with(SampleSettings.LAST, in.count());
    in.count(); // The most total weight, which follows from the rest.
    all =
        all.with(ReadOptions.WEIGHT, in.flag() ? "weight" : null)
            .with(ReadOptions.COLUMN, in.optionalText())
            .with(SampleSettings.HASH_SEED, in.flag() ? in.word() : null)
            .with(SampleSettings.VALUE_BITS, in.count())
            .with(SampleSettings.TIME_BITS, in.count());
    boolean keepsRecords = in.flag();
    Settings used = all.with(Questions.CONFIDENCE, readConfidence(in));
    used = used.withAll(Questions.FRACTION, readQueries(in).stream().map(Query::text).toList());
    for (Setting<?> setting : all.given()) {
      if (!SampleSettings.uses(all.get(SampleSettings.SAMPLER, SamplerKind.FRUGAL), setting)) {
        used = used.with(setting, null);
      }
    }
    return SampleSpec.of(used).withRecords(keepsRecords);
  }

  /** Adds a shape. */
  public static ByteWriter writeShape(ByteWriter out, EventShape shape) {
    return out.flag(shape.packets()).flag(shape.timed()).text(shape.valueName());
  }

  /** Reads a shape. */
  public static EventShape readShape(ByteReader in) {
    return new EventShape(in.flag(), in.flag(), in.text());
  }

  /** Adds a closed window with its packets and the questions asked of it. */
  public static ByteWriter writeReport(ByteWriter out, Report report) {
    SummaryCodec.write(out, report.summary(), true);
    return writeQuestions(out, report.confidence(), report.queries());
  }

  /** Reads a closed window. */
  public static Report readReport(ByteReader in) {
    Summary summary = SummaryCodec.read(in);
    return new Report(summary, readConfidence(in), readQueries(in));
  }

  /** The raw state of a structure. */
  public static byte[] save(Resumable structure) {
    ByteBuffer bytes = ByteBuffer.allocate(structure.savedBytes());
    structure.save(bytes);
    return bytes.hasRemaining() ? Arrays.copyOf(bytes.array(), bytes.position()) : bytes.array();
  }

  private static ByteWriter writeQuestions(ByteWriter out, double confidence, List<Query> queries) {
    out.word(Double.doubleToLongBits(confidence)).count(queries.size());
    for (Query query : queries) {
      out.text(query.text());
    }
    return out;
  }

  private static double readConfidence(ByteReader in) {
    double confidence = Double.longBitsToDouble(in.word());
    ByteReader.require(confidence > 0 && confidence < 1, "its confidence is no chance");
    return confidence;
  }

  private static List<Query> readQueries(ByteReader in) {
    List<Query> queries = new ArrayList<>();
    for (long left = in.count(in.remaining()); left > 0; left--) {
      queries.add(Query.parse(in.text()));
    }
    return List.copyOf(queries);
  }
}
