package dev.thimble.agent.store.snapshot;

import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.store.legacy.OldSpecs;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.bits.Resumable;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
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
          ? OldSpecs.readSpec(in)
          : SampleSpec.of(readSettings(in, SampleSpec.SETTINGS)).withRecords(in.flag());
    } catch (SettingException e) {
      throw damaged(e);
    }
  }

  /** Adds a shape. */
  public static ByteWriter writeShape(ByteWriter out, EventShape shape) {
    return out.text(shape.kind().label())
        .flag(shape.timed())
        .texts(shape.columns())
        .optionalText(shape.unit())
        .count(shape.recordBytes());
  }

  /** Reads a shape. */
  public static EventShape readShape(ByteReader in) {
    EventShape shape =
        in.version() < 3
            ? OldSpecs.readShape(in)
            : new EventShape(
                EventKind.named(in.text()),
                in.flag(),
                in.texts(),
                in.optionalText(),
                (int) in.count(Integer.MAX_VALUE));
    ByteReader.require(!shape.columns().isEmpty(), "it has no column");
    return shape;
  }

  /** Adds a closed window with its packets and the questions asked of it. */
  public static ByteWriter writeReport(ByteWriter out, Report report) {
    out.block(SummaryCodec.write(new ByteWriter(), report.summary(), true).toArray());
    return writeSettings(out, report.questions().settings());
  }

  /** Reads a closed window. */
  public static Report readReport(ByteReader in) {
    Summary summary = SummaryCodec.read(in.version() < 3 ? in : in.part());
    try {
      Questions questions =
          Questions.of(
              in.version() == 1
                  ? OldSpecs.readQuestions(in)
                  : readSettings(in, Questions.SETTINGS));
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
      out.text(setting.key()).texts(settings.texts(setting));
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
      settings = settings.withAll(declared.get(index), in.texts());
    }
    return settings;
  }

  private static IllegalArgumentException damaged(SettingException fault) {
    return new IllegalArgumentException(fault.key() + ": " + fault.problem(), fault);
  }
}
