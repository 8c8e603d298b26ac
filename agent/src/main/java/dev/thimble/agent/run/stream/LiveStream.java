package dev.thimble.agent.run.stream;

import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.entropy.StreamEntropy;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.output.Status.StreamCounts;
import dev.thimble.agent.run.delivery.OutputQueue;
import dev.thimble.agent.run.lifecycle.Threads;
import dev.thimble.agent.source.sensor.PolledSource;
import dev.thimble.agent.store.checkpoint.Checkpoint;
import dev.thimble.agent.store.checkpoint.StateFolder;
import dev.thimble.agent.store.recording.Recorder;
import dev.thimble.agent.summary.WindowIds;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Scheduler;
import dev.thimble.agent.support.files.Writable;
import dev.thimble.core.bits.Resumable;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One stream, put together. It shares no lock with another. */
public final class LiveStream {
  private final StreamParts parts;
  private final StreamState state;
  private final Intake source;
  private final Checkpointer checkpointer;

  private LiveStream(
      StreamParts parts, StreamState state, Intake source, Checkpointer checkpointer) {
    this.parts = parts;
    this.state = state;
    this.source = source;
    this.checkpointer = checkpointer;
  }

  /** Recovers what the checkpoint holds. Starts no thread. */
  public static LiveStream of(
      StreamConfig config,
      Run run,
      StreamEntropy origin,
      @Nullable StateFolder folder,
      long checkpointNanos,
      List<OutputQueue> queues,
      Threads threads) {
    Recorder recorder = recorderOf(config);
    StreamEntropy entropy = recorder == null ? origin : origin.recordedBy(recorder::randomByte);
    StreamParts parts =
        new StreamParts(config, run, entropy, new StreamCounters(), new WindowIds(), recorder);
    boolean polled = config.source() instanceof PolledSource;
    Scheduler slow =
        polled ? threads.writing() : threads.newScheduler("checkpointer " + config.name(), 1);
    StreamState state =
        new StreamState(
            parts,
            origin.bits() instanceof Resumable seeded ? seeded : null,
            polled ? threads.polling() : slow);
    StreamFiles files = folder == null ? null : new StreamFiles(folder, config.name());
    Checkpoint saved = files == null ? null : files.load(config.sourceName());
    if (saved != null) {
      Recovery.restore(saved, parts, state, origin.bits());
    }
    Checkpointer checkpointer =
        new Checkpointer(parts, state, files, checkpointNanos, queues, slow);
    Intake intake =
        config.source() instanceof PolledSource sensor
            ? new Poller(sensor, parts, state, threads.polling())
            : new SourceLoop(parts, state, slow);
    return new LiveStream(parts, state, intake, checkpointer);
  }

  private static @Nullable Recorder recorderOf(StreamConfig config) {
    Path path = config.recording();
    try {
      return path == null ? null : new Recorder(path, config.recordingLimit());
    } catch (InputException e) {
      if (path == null || Writable.cardFault(path) == null) {
        throw e;
      }
      Diagnostics.warn(e.getMessage() + "; going on without a recording");
      return null;
    }
  }

  public void start() {
    EventShape shape = parts.config().source().shape();
    if (shape != null) {
      state.expect(shape);
    }
    Diagnostics.debug("stream " + parts.config().name() + ": reads " + parts.config().sourceName());
    checkpointer.start();
    source.start();
  }

  /** Whether a checkpoint has taken longer than this, as on a card that hangs. */
  public boolean isStuckFor(long nanos) {
    return checkpointer.isStuckFor(nanos);
  }

  /** Asks the source to end. Never waits. */
  public void stop() {
    source.stop();
  }

  /** Waits for the source until the deadline, and closes the last window. */
  public void end(long deadline) throws InterruptedException {
    source.awaitStop(deadline);
    state.end();
  }

  /** Waits until the outputs have been offered all its windows. */
  public void awaitHandover() throws InterruptedException {
    checkpointer.awaitEnd();
  }

  /** Leaves on disk only what the outputs never took, and says if it could. */
  public boolean finish() {
    return checkpointer.finish();
  }

  public StreamCounts counts() {
    return parts.counters().counts(parts.config().name(), source.health());
  }
}
