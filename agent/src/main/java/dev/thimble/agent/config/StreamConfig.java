package dev.thimble.agent.config;

import dev.thimble.agent.entropy.EntropyChoice;
import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.signal.Signals;
import dev.thimble.agent.output.StreamInfo;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.support.UsageException;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.agent.window.spec.WindowRule;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * One {@code [[stream]]}, checked.
 *
 * @param name what its windows are published as
 * @param sourceName its {@code source} key
 * @param source the source that this names, not yet opened
 * @param settings all its declared settings, as a replay takes them
 * @param spec how to sample; it keeps whole packets if an output needs them
 * @param rule where its windows end
 * @param entropy where its bits come from
 * @param recording the file that its events and bits are saved to
 * @param recordingLimit the most bytes of that file
 * @param mustHavePackets whether an output that writes only packets can get them from no other
 */
public record StreamConfig(
    String name,
    String sourceName,
    LiveSource source,
    Settings settings,
    SampleSpec spec,
    WindowRule rule,
    EntropyChoice entropy,
    @Nullable Path recording,
    long recordingLimit,
    boolean mustHavePackets) {
  /** A stream that may have any kind of event. */
  public StreamConfig(
      String name,
      String sourceName,
      LiveSource source,
      Settings settings,
      SampleSpec spec,
      WindowRule rule,
      EntropyChoice entropy,
      @Nullable Path recording,
      long recordingLimit) {
    this(name, sourceName, source, settings, spec, rule, entropy, recording, recordingLimit, false);
  }

  StreamConfig requiringPackets() {
    return new StreamConfig(
        name, sourceName, source, settings, spec, rule, entropy, recording, recordingLimit, true);
  }

  /** Throws a UsageException unless the stream can take such events. */
  public void requireFit(EventShape shape) {
    for (int column = 0; column < shape.columns().size(); column++) {
      spec.ofColumn(column, shape).subject(shape);
    }
    spec.alarms(shape);
    if (mustHavePackets && shape.kind() != EventKind.PACKETS) {
      throw new UsageException(
          "an output has only pcap, and stream "
              + name
              + " has "
              + shape.kind().records()
              + ", not packets; give the output a path, for its windows");
    }
  }

  /** What its events carry, as far as its settings tell; null if they may be rows or packets. */
  public @Nullable EventShape likelyShape() {
    EventShape known = source.shape();
    return known == null ? Signals.likelyShape(settings) : known;
  }

  /** What outputs are told of it. */
  public StreamInfo info() {
    return new StreamInfo(name, spec, source.shape(), rule, spec.maxKeys() > 0);
  }

  /** The same stream, fed by another source. */
  public StreamConfig withSource(LiveSource other) {
    return new StreamConfig(
        name,
        sourceName,
        other,
        settings,
        spec,
        rule,
        entropy,
        recording,
        recordingLimit,
        mustHavePackets);
  }
}
