package dev.thimble.agent.run;

import dev.thimble.agent.config.Config;
import dev.thimble.agent.config.OutputConfig;
import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.entropy.Entropies;
import dev.thimble.agent.entropy.EntropyException;
import dev.thimble.agent.entropy.StreamEntropy;
import dev.thimble.agent.output.OutputContext;
import dev.thimble.agent.output.Status;
import dev.thimble.agent.output.StreamInfo;
import dev.thimble.agent.run.delivery.OutputQueue;
import dev.thimble.agent.run.lifecycle.Shutdown;
import dev.thimble.agent.run.lifecycle.Systemd;
import dev.thimble.agent.run.lifecycle.Threads;
import dev.thimble.agent.run.status.StatusSocket;
import dev.thimble.agent.run.stream.LiveStream;
import dev.thimble.agent.run.stream.Run;
import dev.thimble.agent.run.stream.WaitingFiles;
import dev.thimble.agent.store.checkpoint.StateFolder;
import dev.thimble.agent.support.Clock;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Runs a configuration: starts its outputs and streams, waits, and ends them in order. */
public final class Agent implements Status {
  private static final long LEFT_OVER_POLL = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long SOURCE_GRACE = TimeUnit.SECONDS.toNanos(2);

  private final Config config;
  private final PrintWriter stdout;
  private final Clock clock;
  private final Shutdown shutdown;
  private final List<OutputQueue> queues = new CopyOnWriteArrayList<>();
  private final List<LiveStream> streams = new CopyOnWriteArrayList<>();

  /** Touches nothing until it is run. */
  public Agent(Config config, PrintWriter stdout, Clock clock) {
    this.config = config;
    this.stdout = stdout;
    this.clock = clock;
    shutdown = new Shutdown(config.streams().size(), config.outputs().size());
  }

  /**
   * Samples until it is stopped, every input has ended, or {@code nanos} have passed; then closes
   * and publishes the open windows. Throws the first fault that lost something. Call it once.
   */
  public void run(long nanos) throws InterruptedException {
    Path folder = config.state();
    try (StateFolder state = folder == null ? null : StateFolder.lock(folder);
        Entropies entropies = new Entropies();
        Threads threads = new Threads(shutdown, config.streams().size())) {
      boolean checkpointed = false;
      StatusSocket socket =
          folder != null && state != null && state.isWritable()
              ? StatusSocket.serve(folder, this)
              : null;
      try (socket) {
        WaitingFiles leftOver = start(state, entropies, threads);
        await(nanos, leftOver);
        checkpointed = end();
        leftOver.deleteDelivered();
      } finally {
        for (OutputQueue outputQueue : queues) {
          outputQueue.close(checkpointed);
        }
      }
    }
    shutdown.throwFault();
  }

  /** Makes {@link #run} end. From any thread. */
  public void stop() {
    shutdown.ask();
  }

  @Override
  public List<StreamCounts> streams() {
    List<StreamCounts> counts = new ArrayList<>();
    for (LiveStream stream : streams) {
      counts.add(stream.counts());
    }
    return counts;
  }

  @Override
  public List<OutputCounts> outputs() {
    List<OutputCounts> counts = new ArrayList<>();
    for (OutputQueue outputQueue : queues) {
      counts.add(outputQueue.counts());
    }
    return counts;
  }

  private WaitingFiles start(@Nullable StateFolder state, Entropies entropies, Threads threads)
      throws InterruptedException {
    Run run = new Run(config.device(), state == null ? "" : state.identity(), clock, shutdown);

    Path spools = state != null && state.isWritable() ? config.state() : null;
    List<String> names = new ArrayList<>();
    for (StreamConfig stream : config.streams()) {
      StreamEntropy bits = entropies.newStream(stream.entropy(), names.size());

      streams.add(
          LiveStream.of(stream, run, bits, state, config.checkpointNanos(), queues, threads));
      names.add(stream.name());
    }
    List<StreamInfo> infos = new ArrayList<>();
    for (StreamConfig stream : config.streams()) {
      infos.add(stream.info());
    }
    for (OutputConfig output : config.outputs()) {
      OutputContext context =
          new OutputContext(output.name(), config.device(), spools, stdout, this, infos);
      queues.add(new OutputQueue(output, output.plan().open(context), run.shutdown()));
    }
    for (OutputQueue outputQueue : queues) {
      outputQueue.start();
    }
    WaitingFiles leftOver =
        WaitingFiles.resend(state == null ? List.of() : state.checkpointsBesides(names), queues);
    for (LiveStream stream : streams) {
      stream.start();
    }
    return leftOver;
  }

  private void await(long nanos, WaitingFiles leftOver) throws InterruptedException {
    long start = System.nanoTime();
    Systemd systemd = new Systemd(System.getenv());
    systemd.ready();
    long ticked = start;
    for (long left = nanos; left > 0; left = nanos - (System.nanoTime() - start)) {
      // A file that outlives its delivery would be sent again after every short run.
      long pause = leftOver.isEmpty() ? systemd.tickNanos() : LEFT_OVER_POLL;
      if (shutdown.await(
          Math.min(left, Math.min(pause, ticked + systemd.tickNanos() - System.nanoTime())))) {
        return;
      }
      leftOver.deleteDelivered();
      if (System.nanoTime() - ticked >= systemd.tickNanos()) {
        ticked = System.nanoTime();
        boolean stuck = false;
        for (LiveStream stream : streams) {
          stuck |= stream.isStuckFor(systemd.tickNanos());
        }
        if (!stuck) {
          systemd.alive();
        }
      }
    }
  }

  // Returns whether the checkpoints hold all that the outputs did not take.
  private boolean end() throws InterruptedException {
    long deadline = System.nanoTime() + SOURCE_GRACE;
    for (LiveStream stream : streams) {
      stream.stop();
    }
    for (LiveStream stream : streams) {
      try {
        stream.end(deadline);
      } catch (EntropyException e) {
        shutdown.noteFault(e);
      }
    }
    for (LiveStream stream : streams) {
      stream.awaitHandover();
    }
    for (OutputQueue outputQueue : queues) {
      outputQueue.drain();
    }
    boolean saved = true;
    for (LiveStream stream : streams) {
      saved &= stream.finish();
    }
    return saved;
  }
}
