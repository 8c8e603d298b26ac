package dev.thimble.agent.store.snapshot;

import dev.thimble.agent.codec.ByteReader;
import dev.thimble.agent.codec.ByteWriter;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.window.spec.SampleSettings;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.bits.Resumable;
import dev.thimble.core.stream.SamplerKind;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** How a stream is sampled, as bytes, so that a stored window opens without its configuration. */
public final class SpecCodec {
  private SpecCodec() {}

  /** Adds a spec. */
  public static ByteWriter writeSpec(ByteWriter out, SampleSpec spec) {
    return writeSettings(out, spec.settings()).flag(spec.keepsRecords());
  }

  /** Reads a spec. */
  public static SampleSpec readSpec(ByteReader in) {
    try {
      return in.version() == 1
          ? readFirstSpec(in)
          : SampleSpec.of(readSettings(in, SampleSpec.SETTINGS)).withRecords(in.flag());
    } catch (SettingException e) {
      throw damaged(e);
    }
  }

  /** Adds a shape. */
  public static ByteWriter writeShape(ByteWriter out, EventShape shape) {
    out.flag(shape.packets()).flag(shape.timed());
    return writeTexts(out, shape.columns()).optionalText(shape.unit());
  }

  /** Reads a shape. */
  public static EventShape readShape(ByteReader in) {
    if (in.version() == 1) {
      return new EventShape(in.flag(), in.flag(), in.text());
    }
    EventShape shape = new EventShape(in.flag(), in.flag(), readTexts(in), in.optionalText());
    ByteReader.require(!shape.columns().isEmpty(), "it has no column");
    return shape;
  }

  /** Adds a closed window with its packets and the questions asked of it. */
  public static ByteWriter writeReport(ByteWriter out, Report report) {
    return writeSettings(
        SummaryCodec.write(out, report.summary(), true), report.questions().settings());
  }

  /** Reads a closed window. */
  public static Report readReport(ByteReader in) {
    Summary summary = SummaryCodec.read(in);
    try {
      Questions questions =
          Questions.of(
              in.version() == 1 ? readFirstQuestions(in) : readSettings(in, Questions.SETTINGS));
      return new Report(summary, questions);
    } catch (SettingException e) {
      throw damaged(e);
    }
  }

  /** The raw state of a structure. */
  public static byte[] save(Resumable structure) {
    ByteBuffer bytes = ByteBuffer.allocate(structure.savedBytes());
    structure.save(bytes);
    return bytes.hasRemaining() ? Arrays.copyOf(bytes.array(), bytes.position()) : bytes.array();
  }

  // Settings are stored by key, so a new one needs no new version.
  private static ByteWriter writeSettings(ByteWriter out, Settings settings) {
    out.count(settings.given().size());
    for (Setting<?> setting : settings.given()) {
      writeTexts(out.text(setting.key()), settings.texts(setting));
    }
    return out;
  }

  private static Settings readSettings(ByteReader in, List<Setting<?>> declared) {
    List<String> keys = new ArrayList<>();
    for (Setting<?> setting : declared) {
      keys.add(setting.key());
    }
    Settings settings = Settings.NONE;
    for (long left = in.count(in.remaining()); left > 0; left--) {
      int index = keys.indexOf(in.text());
      ByteReader.require(index >= 0, "it has a setting that this Thimble does not know");
      settings = settings.withAll(declared.get(index), readTexts(in));
    }
    return settings;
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
    Settings used = readFirstQuestions(in).over(all);
    for (Setting<?> setting : all.given()) {
      if (!SampleSettings.uses(all.get(SampleSettings.SAMPLER, SamplerKind.FRUGAL), setting)) {
        used = used.with(setting, null);
      }
    }
    return SampleSpec.of(used).withRecords(keepsRecords);
  }

  private static Settings readFirstQuestions(ByteReader in) {
    return Settings.NONE
        .with(Questions.CONFIDENCE, Double.longBitsToDouble(in.word()))
        .withAll(Questions.FRACTION, readTexts(in));
  }

  private static ByteWriter writeTexts(ByteWriter out, List<String> texts) {
    out.count(texts.size());
    for (String text : texts) {
      out.text(text);
    }
    return out;
  }

  private static List<String> readTexts(ByteReader in) {
    List<String> texts = new ArrayList<>();
    for (long left = in.count(in.remaining()); left > 0; left--) {
      texts.add(in.text());
    }
    return List.copyOf(texts);
  }

  private static IllegalArgumentException damaged(SettingException fault) {
    return new IllegalArgumentException(fault.key() + ": " + fault.problem(), fault);
  }
}
