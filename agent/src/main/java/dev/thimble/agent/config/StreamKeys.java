package dev.thimble.agent.config;

import dev.thimble.agent.entropy.Entropy;
import dev.thimble.agent.entropy.EntropyChoice;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.source.SourceSettings;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.UsageException;
import dev.thimble.agent.support.settings.Keys;
import dev.thimble.agent.window.SampleSettings;
import dev.thimble.agent.window.SampleSpec;
import dev.thimble.agent.window.WindowRule;
import dev.thimble.core.stream.SamplerKind;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Reads the keys of one {@code [[stream]]}. */
final class StreamKeys {
  static final String DEFAULT_WINDOW = "1m";

  private static final long SHORTEST_WINDOW = TimeUnit.MILLISECONDS.toNanos(1);
  private static final long DEFAULT_RECORD_LIMIT = 16 << 20;
  private static final long DISCOVERED_SIZE = 64;

  private final Keys keys;
  private final ExclusiveResources claims;

  StreamKeys(Keys keys, ExclusiveResources claims) {
    this.keys = keys;
    this.claims = claims;
  }

  /** A stream for each sensor that can be found. */
  static List<StreamConfig> discover(Path sysfs, EntropyChoice entropy, String window) {
    SampleSettings sampling = new SampleSettings();
    sampling.size = DISCOVERED_SIZE;
    SampleSpec spec = sampling.toSpec(ReadOptions.DEFAULTS);
    WindowRule rule = WindowRule.parse(window);
    List<StreamConfig> streams = new ArrayList<>();
    for (Map.Entry<String, String> found : SourceCatalog.discover(sysfs).entrySet()) {
      SourceSettings settings =
          new SourceSettings(found.getValue(), null, null, null, null, ReadOptions.DEFAULTS, sysfs);
      streams.add(
          new StreamConfig(
              found.getKey(), settings, SourceCatalog.of(settings), spec, rule, entropy, null, 0));
    }
    return streams;
  }

  /** The stream's name, which is its source unless it has one. */
  static String name(Keys keys) {
    String name = keys.text("name");
    return name != null ? name : keys.peek("source");
  }

  /** The table's own choice, or else the one it inherits. */
  static EntropyChoice entropy(Keys keys, EntropyChoice inherited) {
    String name = keys.text("entropy");
    Long seed = keys.whole("seed");
    if (name != null && seed != null) {
      keys.fault("seed", "give a seed or entropy, not both");
    }
    if (name != null && name.indexOf('/') < 0 && name.indexOf('.') < 0) {
      // A bare word is more likely a slip than a file, which can be written ./name.
      name = keys.choice("entropy", Entropy.NAMES, "auto");
    }
    return name == null && seed == null
        ? inherited
        : new EntropyChoice(name == null ? "auto" : name, seed);
  }

  /** The stream, or null if its source is at fault. */
  @Nullable StreamConfig read(
      String name, Path sysfs, EntropyChoice inherited, boolean needsPackets) {
    String sourceKey = keys.requiredText("source", "thermal:cpu-thermal");
    ReadOptions input = readOptions();
    SampleSpec spec = sampleSpec(input);
    SourceSettings settings =
        new SourceSettings(
            sourceKey == null ? "" : sourceKey,
            keys.span("every", false),
            keys.span("debounce", true),
            keys.text("filter"),
            keys.whole("snap_length"),
            input,
            sysfs);
    WindowRule rule = windowRule();
    EntropyChoice entropy = entropy(keys, inherited);
    Path recording = keys.path("record");
    long limit = keys.bytes("record_limit", 1024, DEFAULT_RECORD_LIMIT);
    if (recording != null) {
      claims.write(keys, "record", recording);
    }
    keys.refuseOthers();
    if (sourceKey == null) {
      return null;
    }
    claims.name(keys, name);
    claims.source(keys, sourceKey);
    try {
      LiveSource source = SourceCatalog.of(settings);
      EventShape shape = source.shape();
      if (shape != null) {
        spec.subject(shape);
      }
      boolean keeps = needsPackets && spec.kind().hasSlots() && (shape == null || shape.packets());
      return new StreamConfig(
          name, settings, source, spec.withRecords(keeps), rule, entropy, recording, limit);
    } catch (SettingException e) {
      keys.fault(e.key(), e.problem());
      return null;
    }
  }

  private ReadOptions readOptions() {
    Map<String, String> dialect = new HashMap<>();
    for (String key : Dialect.KEYS) {
      String value = keys.text(key);
      if (value == null) {
        continue;
      }
      try {
        Dialect.of(Map.of(key, value));
        dialect.put(key, value);
      } catch (UsageException e) {
        String fault = String.valueOf(e.getMessage());
        keys.fault(key, fault.replace("--" + key.replace('_', '-') + " is", "it is"));
      }
    }
    return new ReadOptions(
        keys.text("column"),
        keys.texts("missing"),
        keys.text("weight"),
        keys.text("change"),
        false,
        dialect.isEmpty() ? Dialect.AUTO : Dialect.of(dialect));
  }

  private SampleSpec sampleSpec(ReadOptions input) {
    List<String> samplers = new ArrayList<>();
    for (SamplerKind kind : SamplerKind.values()) {
      samplers.add(kind.label());
    }
    SampleSettings settings = new SampleSettings();
    String sampler = keys.choice("sampler", samplers, "");
    boolean unknown = sampler.isEmpty() && keys.has("sampler");
    settings.sampler = sampler.isEmpty() && !unknown ? null : sampler;
    settings.size = keys.whole("size");
    settings.error = keys.real("error");
    settings.confidence = keys.real("confidence");
    settings.last = keys.whole("last");
    settings.epsilon = keys.real("epsilon");
    settings.hashSeed = keys.whole("hash_seed");
    settings.valueBits = keys.whole("value_bits");
    settings.timeBits = keys.whole("time_bits");
    settings.maxEvents = keys.whole("max_events");
    settings.fractions.addAll(keys.texts("fraction"));
    List<SettingException> faults = new ArrayList<>();
    SampleSpec spec = settings.toSpec(input, faults);
    for (SettingException fault : faults) {
      if (!fault.key().equals("sampler")) {
        keys.fault(fault.key(), fault.problem());
      }
    }
    return spec;
  }

  private WindowRule windowRule() {
    String text = keys.text("window");
    try {
      WindowRule rule = WindowRule.parse(text == null ? DEFAULT_WINDOW : text);
      if (rule.events() == 0 && rule.nanos() < SHORTEST_WINDOW) {
        keys.fault("window", "a live window lasts 1ms or more");
      }
      return rule;
    } catch (SettingException e) {
      keys.fault(e.key(), e.problem());
      return WindowRule.WHOLE;
    }
  }
}
