package dev.thimble.agent.config;

import dev.thimble.agent.entropy.Entropy;
import dev.thimble.agent.entropy.EntropyChoice;
import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.source.SourceRequest;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.settings.Keys;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.window.spec.Conversion;
import dev.thimble.agent.window.spec.SampleSettings;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.agent.window.spec.WindowRule;
import java.nio.file.Path;
import java.util.ArrayList;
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
    Settings settings =
        Settings.NONE.with(SampleSettings.SIZE, DISCOVERED_SIZE).with(WindowRule.WINDOW, window);
    SampleSpec spec = SampleSpec.of(settings);
    WindowRule rule = WindowRule.WINDOW.parse(window);
    List<StreamConfig> streams = new ArrayList<>();
    for (Map.Entry<String, String> found : SourceCatalog.discover(sysfs).entrySet()) {
      LiveSource source = SourceCatalog.of(new SourceRequest(found.getValue(), Keys.none(), sysfs));
      streams.add(
          new StreamConfig(
              found.getKey(), found.getValue(), source, settings, spec, rule, entropy, null, 0));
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

  /** The stream, or null if it is at fault. */
  @Nullable StreamConfig read(
      String name, Path sysfs, EntropyChoice inherited, boolean needsPackets) {
    String sourceName = keys.requiredText("source", "thermal:cpu-thermal");
    keys.settings(SampleSettings.ALL);
    WindowRule rule = windowRule();
    EntropyChoice entropy = entropy(keys, inherited);
    Path recording = keys.path("record");
    long limit = keys.bytes("record_limit", 1024, DEFAULT_RECORD_LIMIT);
    if (recording != null) {
      claims.write(keys, "record", recording);
    }
    LiveSource source = null;
    if (sourceName != null) {
      claims.name(keys, name);
      claims.source(keys, sourceName);
      boolean needsTimes =
          (rule.byEventTime() && rule.nanos() > 0)
              || keys.settings(List.of()).get(Conversion.RATE, false);
      source = source(new SourceRequest(sourceName, keys, sysfs, needsTimes));
    }
    Settings settings = keys.settings(List.of());
    SampleSpec spec = spec(settings, source == null ? null : source.shape());
    if (sourceName == null || source == null || spec == null) {
      return null;
    }
    EventShape shape = source.shape();
    boolean keeps =
        needsPackets
            && spec.kind().hasSlots()
            && (shape == null || shape.kind() == EventKind.PACKETS);
    if (needsPackets && settings.has(Questions.ANONYMIZE)) {
      keys.fault(
          "anonymize",
          "an sflow or pcap output would send this stream's packets, which hold the true addresses; name other streams in that output's streams");
      return null;
    }
    return new StreamConfig(
        name,
        sourceName,
        source,
        settings,
        spec.withRecords(keeps),
        rule,
        entropy,
        recording,
        limit);
  }

  // Only a sound source tells which of the other keys are valid.
  private @Nullable LiveSource source(SourceRequest request) {
    int common = keys.asked().size();
    try {
      LiveSource source = SourceCatalog.of(request);
      List<String> own = keys.asked().subList(common, keys.asked().size());
      if (request.kind().equals("mqtt")) {
        claims.session(keys);
      }
      keys.refuseOthers(request.kind() + " sources take " + String.join(", ", own));
      return source;
    } catch (SettingException e) {
      keys.fault(e.key(), e.problem());
      return null;
    }
  }

  private @Nullable SampleSpec spec(Settings settings, @Nullable EventShape shape) {
    if (keys.has("sampler") && !settings.has(SampleSettings.SAMPLER)) {
      return null;
    }
    List<SettingException> faults = new ArrayList<>(SampleSettings.conflicts(settings));
    try {
      if (faults.isEmpty()) {
        SampleSpec spec = SampleSpec.of(settings);
        // A key file that holds no key is a fault of the configuration.
        spec.questions().addressKey();
        if (shape != null) {
          spec.subject(shape);
          spec.alarms(shape);
        }
        return spec;
      }
    } catch (SettingException e) {
      faults.add(e);
    }
    for (SettingException fault : faults) {
      keys.fault(fault.key(), fault.problem());
    }
    return null;
  }

  private WindowRule windowRule() {
    WindowRule rule = WindowRule.live(keys.settings(WindowRule.LIVE_SETTINGS), DEFAULT_WINDOW);
    if (rule.aligned() && rule.nanos() == 0) {
      keys.fault("align", "only a window of a span, such as \"10m\", can be aligned");
    }
    if (rule.events() == 0 && rule.nanos() < SHORTEST_WINDOW && !rule.byEventTime()) {
      keys.fault("window", "a live window lasts 1ms or more");
    }
    return rule;
  }
}
