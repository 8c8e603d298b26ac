package dev.thimble.agent.run;

import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.entropy.StreamEntropy;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.output.Status.StreamCounts;
import dev.thimble.agent.store.checkpoint.Checkpoint;
import dev.thimble.agent.store.checkpoint.CheckpointFile;
import dev.thimble.agent.store.recording.Recorder;
import dev.thimble.core.bits.Resumable;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One stream, put together. It shares no lock and no thread with another.
 *
 * @param parts its settings, bits and counts
 * @param state its windows
 * @param source the thread that reads
 * @param checkpointer the thread that saves and publishes
 */
record LiveStream(
    StreamParts parts, StreamState state, SourceLoop source, Checkpointer checkpointer) {
  /** Recovers what the checkpoint holds. Starts no thread. */
  static LiveStream of(
      StreamConfig config,
      Run run,
      StreamEntropy origin,
      @Nullable CheckpointFile file,
      long checkpointNanos,
      List<OutputQueue> queues) {
    Path path = config.recording();
    Recorder recorder = path == null ? null : new Recorder(path, config.recordingLimit());
    StreamEntropy entropy = recorder == null ? origin : origin.recordedBy(recorder::randomByte);
    StreamParts parts = new StreamParts(config, run, entropy, new StreamCounters(), recorder);
    StreamState state =
        new StreamState(parts, origin.bits() instanceof Resumable seeded ? seeded : null);
    Checkpoint saved = file == null ? null : file.load();
    if (saved != null) {
      Recovery.restore(saved, parts, state, origin.bits());
    }
    Checkpointer checkpointer = new Checkpointer(parts, state, file, checkpointNanos, queues);
    return new LiveStream(parts, state, new SourceLoop(parts, state), checkpointer);
  }

  void start() {
    EventShape shape = parts.config().source().shape();
    if (shape != null) {
      state.expect(shape);
    }
    source.start();
    checkpointer.start();
  }

  StreamCounts counts() {
    return parts.counters().counts(parts.config().name());
  }
}
