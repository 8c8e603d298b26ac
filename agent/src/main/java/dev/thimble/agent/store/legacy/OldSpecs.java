package dev.thimble.agent.store.legacy;

import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.window.spec.SampleSettings;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.stream.SamplerKind;

/** Reads the settings of version 1, which were fixed fields, and the shapes of versions 1 and 2. */
public final class OldSpecs {
  private OldSpecs() {}

  /** Reads a shape. */
  public static EventShape readShape(ByteReader in) {
    EventKind kind = in.flag() ? EventKind.PACKETS : EventKind.READINGS;
    return in.version() == 1
        ? new EventShape(kind, in.flag(), in.text())
        : new EventShape(kind, in.flag(), in.texts(), in.optionalText());
  }

  /** Reads a spec. It holds every parameter, also those that its sampler has no use for. */
  public static SampleSpec readSpec(ByteReader in) {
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
    Settings used = readQuestions(in).over(all);
    for (Setting<?> setting : all.given()) {
      if (!SampleSettings.uses(all.get(SampleSettings.SAMPLER, SamplerKind.FRUGAL), setting)) {
        used = used.with(setting, null);
      }
    }
    return SampleSpec.of(used).withRecords(keepsRecords);
  }

  /** Reads what was asked of a window. */
  public static Settings readQuestions(ByteReader in) {
    return Settings.NONE
        .with(Questions.CONFIDENCE, Double.longBitsToDouble(in.word()))
        .withAll(Questions.FRACTION, in.texts());
  }
}
