package dev.thimble.agent.store;

import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.summary.Query;
import dev.thimble.agent.summary.Report;
import dev.thimble.agent.summary.Summary;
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
    SamplerKind kind = SamplerKind.named(in.text());
    SamplerOptions options =
        SamplerOptions.ofSize((int) in.count(SamplerOptions.MAX_SIZE))
            .withMaxEvents(in.count())
            .withEpsilon(Double.longBitsToDouble(in.word()))
            .withLast(in.count())
            .withMaxTotalWeight(in.count());
    return new SampleSpec(
        kind,
        options,
        in.flag(),
        in.optionalText(),
        in.flag() ? in.word() : null,
        (int) Math.max(1, in.count(Long.SIZE)),
        (int) in.count(Long.SIZE),
        in.flag(),
        readConfidence(in),
        readQueries(in));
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
