package dev.thimble.agent.window.spec;

import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.item.Attach;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.query.TalkerField;
import dev.thimble.agent.statistic.catalog.StatisticCatalog;
import dev.thimble.agent.statistic.extremes.ExtremesStatistic;
import dev.thimble.agent.statistic.top.TopStatistic;
import dev.thimble.agent.support.Nearest;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.core.estimate.ErrorBounds;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.core.stream.SamplerOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** The settings that say how to sample a stream, and the rules between them. */
public final class SampleSettings {
  /** The size, unless another is chosen. */
  public static final int DEFAULT_SIZE = 1024;

  public static final Setting<SamplerKind> SAMPLER =
      Setting.of(
          "sampler",
          "NAME",
          "One of " + String.join(", ", samplerNames()) + ". Default: frugal.",
          SampleSettings::parseSampler);
  public static final Setting<Long> SIZE =
      Setting.whole("size", "K", "Items to keep. Default: 1024.", 1, SamplerOptions.MAX_SIZE);
  public static final Setting<Double> ERROR =
      Setting.share("error", "E", "Choose the size for this rank error, such as 0.01.", 0);
  public static final Setting<Long> LAST =
      Setting.whole(
          "last",
          "N",
          "For sliding: the number of recent events to sample from.",
          1,
          SamplerOptions.MAX_EVENTS);
  public static final Setting<Double> EPSILON =
      Setting.share(
          "epsilon",
          "E",
          "For chop and distinct: the greatest chance of no answer. Default: 0.001.",
          SamplerOptions.MIN_EPSILON);
  public static final Setting<Long> HASH_SEED =
      Setting.whole(
          "hash_seed",
          "N",
          "For distinct: shared hashes, so that sketches can merge.",
          Long.MIN_VALUE,
          Long.MAX_VALUE);
  public static final Setting<Long> VALUE_BITS =
      Setting.whole(
          "value_bits",
          "B",
          "Pack values, which must be whole numbers, to this width.",
          1,
          Long.SIZE);
  public static final Setting<Long> TIME_BITS =
      Setting.whole(
          "time_bits",
          "B",
          "Pack times to this width, as milliseconds from a window's first; 0 keeps none.",
          0,
          Long.SIZE);
  public static final Setting<Long> MAX_EVENTS =
      Setting.whole(
          "max_events",
          "N",
          "Pack positions for a window of at most this many events.",
          1,
          SamplerOptions.MAX_EVENTS);

  public static final Setting<Long> MAX_KEYS =
      Setting.whole(
          "max_keys",
          "N",
          "For --per: the keys that get a result of their own. Default: 64.",
          1,
          1_000_000);

  /** All but {@link #SAMPLER}, for commands that take several samplers. */
  public static final List<Setting<?>> PARAMETERS =
      Settings.concat(
          List.of(SIZE, ERROR),
          Questions.SETTINGS,
          StatisticCatalog.settings(),
          List.of(Attach.SETTING, Attach.BYTES, AlarmRule.ALARM, AlarmRule.HOLDOFF, MAX_KEYS),
          Conversion.SETTINGS,
          List.of(LAST, EPSILON, HASH_SEED, VALUE_BITS, TIME_BITS, MAX_EVENTS));

  /** All that says how to sample. */
  public static final List<Setting<?>> ALL = Settings.concat(List.of(SAMPLER), PARAMETERS);

  private SampleSettings() {}

  /** Whether the sampler has a use for the setting. */
  public static boolean uses(SamplerKind kind, Setting<?> setting) {
    return switch (setting.key()) {
      case "weight" -> kind.weights() != SamplerKind.Weights.NONE;
      case "change", "hash_seed" -> kind == SamplerKind.DISTINCT;
      case "epsilon" -> kind == SamplerKind.DISTINCT || kind == SamplerKind.CHOP;
      case "last" -> kind == SamplerKind.SLIDING;
      case "value_bits", "attach" -> kind.hasSlots();
      default -> true;
    };
  }

  /** What is wrong between settings that are each valid. */
  public static List<SettingException> conflicts(Settings given) {
    List<SettingException> faults = new ArrayList<>();
    SamplerKind kind = given.get(SAMPLER, SamplerKind.FRUGAL);
    // A setting that the sampler would ignore is more likely a mistake than a wish.
    for (Setting<?> setting : given.given()) {
      if (!uses(kind, setting)) {
        faults.add(setting.fault("this sampler does not use it; it is for " + usersOf(setting)));
      }
    }
    if (given.has(MAX_KEYS) && !given.has(ReadOptions.PER)) {
      faults.add(MAX_KEYS.fault("there are no keys; name their column with per"));
    }
    if (given.has(AlarmRule.HOLDOFF) && !given.has(AlarmRule.ALARM)) {
      faults.add(AlarmRule.HOLDOFF.fault("there is no alarm to hold off"));
    }
    if (given.has(Attach.BYTES) && !given.has(Attach.SETTING)) {
      faults.add(Attach.BYTES.fault("no item carries a record; choose some with attach"));
    }
    if (given.get(ExtremesStatistic.EXTREMES, 1L) == 0
        && (Attach.HIGHEST.isIn(given) || Attach.LOWEST.isIn(given))) {
      faults.add(Attach.SETTING.fault("no extremes are kept; set extremes to 1 or more"));
    }
    if (given.has(Attach.SETTING) && given.has(Questions.ANONYMIZE)) {
      faults.add(
          Attach.SETTING.fault(
              "whole packets hold the true addresses, which anonymize is to hide"));
    }
    if (given.has(TopStatistic.COUNTERS) && !given.has(Questions.TOP)) {
      faults.add(TopStatistic.COUNTERS.fault("nothing is ranked; name a field with top"));
    }
    for (String name : given.all(Questions.TOP)) {
      if (TalkerField.isByBytes(name) && !new Conversion(given).isIdentity()) {
        faults.add(
            Questions.TOP.fault(
                name
                    + " ranks by the length on the wire, which scale, offset and rate would change"));
      }
    }
    if (uses(kind, LAST) && !given.has(LAST)) {
      faults.add(LAST.fault("sliding needs the number of recent events"));
    }
    if (given.has(ERROR) && kind == SamplerKind.WEIGHTED && given.has(ReadOptions.WEIGHT)) {
      faults.add(ERROR.fault("weighted has no proved bound; give a size"));
    } else if (given.has(ERROR) && given.has(SIZE)) {
      faults.add(ERROR.fault("give an error or a size, not both"));
    } else if (size(given) > SamplerOptions.MAX_SIZE) {
      faults.add(
          ERROR.fault(given.get(ERROR) + " needs more than " + SamplerOptions.MAX_SIZE + " items"));
    }
    return faults;
  }

  static long size(Settings given) {
    Double error = given.get(ERROR);
    return error == null
        ? given.get(SIZE, (long) DEFAULT_SIZE)
        : ErrorBounds.sizeFor(error, Questions.of(given).confidence());
  }

  private static String usersOf(Setting<?> setting) {
    StringJoiner users = new StringJoiner(", ");
    for (SamplerKind kind : SamplerKind.values()) {
      if (uses(kind, setting)) {
        users.add(kind.label());
      }
    }
    return users.toString();
  }

  private static List<String> samplerNames() {
    List<String> names = new ArrayList<>();
    for (SamplerKind kind : SamplerKind.values()) {
      names.add(kind.label());
    }
    return names;
  }

  private static SamplerKind parseSampler(String name) {
    try {
      return SamplerKind.named(name);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(Nearest.refusal("sampler", name, samplerNames()), e);
    }
  }
}
