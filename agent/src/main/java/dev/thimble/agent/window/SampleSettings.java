package dev.thimble.agent.window;

import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.summary.Query;
import dev.thimble.agent.summary.Report;
import dev.thimble.agent.support.SettingException;
import dev.thimble.core.estimate.ErrorBounds;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.core.stream.SamplerOptions;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A stream's sampling settings as a user gave them, by flags or in a configuration. Null means not
 * given. This is the one place that checks them.
 */
public final class SampleSettings {
  /** The size, unless another is chosen. */
  public static final int DEFAULT_SIZE = 1024;

  public @Nullable String sampler;
  public @Nullable Long size;
  public @Nullable Double error;
  public @Nullable Double confidence;
  public @Nullable Long last;
  public @Nullable Double epsilon;
  public @Nullable Long hashSeed;
  public @Nullable Long valueBits;
  public @Nullable Long timeBits;
  public @Nullable Long maxEvents;
  public final List<String> fractions = new ArrayList<>();

  /** The spec for a source read with these options, or the first fault. */
  public SampleSpec toSpec(ReadOptions input) {
    List<SettingException> faults = new ArrayList<>();
    SampleSpec spec = toSpec(input, faults);
    if (!faults.isEmpty()) {
      throw faults.get(0);
    }
    return spec;
  }

  /** Adds every fault to {@code faults}. If there is one, the spec returned is of no use. */
  public SampleSpec toSpec(ReadOptions input, List<SettingException> faults) {
    SamplerKind kind = SamplerKind.FRUGAL;
    try {
      kind = sampler == null ? kind : SamplerKind.named(sampler);
      checkFit(kind, input, faults);
    } catch (IllegalArgumentException e) {
      faults.add(new SettingException("sampler", String.valueOf(e.getMessage())));
    }
    double sureness = share("confidence", confidence, 0, Report.DEFAULT_CONFIDENCE, faults);
    long most = SamplerOptions.MAX_EVENTS;
    double leastEpsilon = Math.nextDown(SamplerOptions.MIN_EPSILON);
    SamplerOptions options =
        SamplerOptions.ofSize(chooseSize(sureness, faults))
            .withMaxEvents(whole("max_events", maxEvents, 1, most, most, faults))
            .withLast(whole("last", last, 1, most, most, faults))
            .withEpsilon(
                share("epsilon", epsilon, leastEpsilon, SamplerOptions.DEFAULT_EPSILON, faults));
    if (input.weight() == null) {
      options = options.withMaxTotalWeight(options.maxEvents());
    }
    List<Query> queries = new ArrayList<>();
    for (String fraction : fractions) {
      try {
        queries.add(Query.parse(fraction));
      } catch (IllegalArgumentException e) {
        faults.add(new SettingException("fraction", String.valueOf(e.getMessage())));
      }
    }
    return new SampleSpec(
        kind,
        options,
        input.weight() != null,
        input.column(),
        hashSeed,
        (int) whole("value_bits", valueBits, 1, Long.SIZE, Long.SIZE, faults),
        (int) whole("time_bits", timeBits, 0, Long.SIZE, Long.SIZE, faults),
        false,
        sureness,
        List.copyOf(queries));
  }

  /** Whether the sampler has a use for the setting with this configuration key. */
  public static boolean uses(SamplerKind kind, String key) {
    return switch (key) {
      case "weight" -> kind.weights() != SamplerKind.Weights.NONE;
      case "change", "hash_seed" -> kind == SamplerKind.DISTINCT;
      case "epsilon" -> kind == SamplerKind.DISTINCT || kind == SamplerKind.CHOP;
      case "last" -> kind == SamplerKind.SLIDING;
      case "value_bits" -> kind.hasSlots();
      default -> true;
    };
  }

  // A setting that the sampler would ignore is more likely a mistake than a wish.
  private void checkFit(SamplerKind kind, ReadOptions input, List<SettingException> faults) {
    onlyFor(kind, "weight", input.weight(), "weighted, chop and chop-exact", faults);
    onlyFor(kind, "change", input.change(), "distinct", faults);
    onlyFor(kind, "hash_seed", hashSeed, "distinct", faults);
    onlyFor(kind, "epsilon", epsilon, "chop and distinct", faults);
    onlyFor(kind, "last", last, "sliding", faults);
    onlyFor(kind, "value_bits", valueBits, "those that keep events", faults);
    if (uses(kind, "last") && last == null) {
      faults.add(new SettingException("last", "sliding needs the number of recent events"));
    }
    if (error != null && kind == SamplerKind.WEIGHTED && input.weight() != null) {
      faults.add(new SettingException("error", "weighted has no proved bound; give a size"));
    }
  }

  private int chooseSize(double sureness, List<SettingException> faults) {
    int most = SamplerOptions.MAX_SIZE;
    if (error == null) {
      return (int) whole("size", size, 1, most, DEFAULT_SIZE, faults);
    }
    long needed = ErrorBounds.sizeFor(share("error", error, 0, 0.5, faults), sureness);
    if (size != null) {
      faults.add(new SettingException("error", "give an error or a size, not both"));
    } else if (needed > most) {
      faults.add(new SettingException("error", error + " needs more than " + most + " items"));
    }
    return (int) Math.min(needed, most);
  }

  private static void onlyFor(
      SamplerKind kind,
      String key,
      @Nullable Object value,
      String owners,
      List<SettingException> faults) {
    if (value != null && !uses(kind, key)) {
      faults.add(new SettingException(key, "this sampler does not use it; it is for " + owners));
    }
  }

  private static long whole(
      String key,
      @Nullable Long value,
      long min,
      long max,
      long usual,
      List<SettingException> faults) {
    if (value != null && (value < min || value > max)) {
      faults.add(
          new SettingException(key, "must be from " + min + " to " + max + ", not " + value));
      return usual;
    }
    return value == null ? usual : value;
  }

  private static double share(
      String key,
      @Nullable Double value,
      double above,
      double usual,
      List<SettingException> faults) {
    if (value != null && !(value > above && value < 1)) {
      String least = above == 0 ? "0" : Double.toString(Math.nextUp(above));
      faults.add(new SettingException(key, "must be between " + least + " and 1, not " + value));
      return usual;
    }
    return value == null ? usual : value;
  }
}
