package dev.thimble.agent.output.forward;

import dev.thimble.agent.output.Output;
import dev.thimble.agent.output.OutputContext;
import dev.thimble.agent.store.spool.DiskSpool;
import dev.thimble.agent.store.spool.MemorySpool;
import dev.thimble.agent.store.spool.Message;
import dev.thimble.agent.store.spool.Spool;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.summary.report.SeriesName;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.settings.Keys;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** Takes each window to a server, at least once, and in order unless the server refuses it. */
public final class ForwardingOutput implements Output {
  private static final long LEAST_SPOOL = 1024;
  private static final long DISK_SPOOL = 16 << 20;
  private static final long MEMORY_SPOOL = 4 << 20;
  private static final int UNSET = 0;

  private final String subject;
  private final Destination destination;
  private final Backlog backlog;
  private final DeadLetters deadLetters;
  private final Forwarder forwarder;
  private List<Report> offered = List.of();

  private ForwardingOutput(
      OutputContext context, long spoolBytes, Destination destination, Clock clock) {
    subject = "output " + context.name();
    this.destination = destination;
    backlog = new Backlog(subject, spool(context, ".spool", spoolBytes));
    deadLetters = new DeadLetters(subject, spool(context, ".refused", spoolBytes), clock);
    forwarder = new Forwarder(subject, destination, backlog, deadLetters, clock);
  }

  /** Reads the key {@code spool}, for {@link #start}. */
  public static long spoolBytes(Keys keys) {
    return keys.bytes("spool", LEAST_SPOOL, UNSET);
  }

  /** Opens the spools, and starts to send what they hold. */
  public static Output start(OutputContext context, long spoolBytes, Destination destination) {
    ForwardingOutput output = new ForwardingOutput(context, spoolBytes, destination, Clock.SYSTEM);
    output.forwarder.start();
    return output;
  }

  @Override
  public void publish(List<Report> windows) {
    forwarder.requireRunning();
    // After a full disk the same windows come again, and the backlog still has those unsent.
    if (!windows.equals(offered)) {
      destination.observe(windows);
      List<Message> messages = new ArrayList<>();
      for (Report window : windows) {
        messages.add(new Message(SeriesName.of(window), destination.encode(window)));
      }
      backlog.offer(messages);
      offered = List.copyOf(windows);
    }
    backlog.secure();
    offered = List.of();
  }

  @Override
  public long spooledWindows() {
    return backlog.spooledWindows();
  }

  @Override
  public long spooledBytes() {
    return backlog.spooledBytes();
  }

  @Override
  public long droppedWindows() {
    return backlog.droppedWindows() + deadLetters.dropped() + forwarder.rejectedWindows();
  }

  @Override
  public long summarizedWindows() {
    return destination.summarizedWindows();
  }

  @Override
  public long sentBytes() {
    return destination.sentBytes();
  }

  @Override
  public long setAsideWindows() {
    return deadLetters.windows();
  }

  @Override
  public void close() {
    forwarder.finish();
    if (summarizedWindows() > 0) {
      Diagnostics.info(
          subject
              + ": sent only the summary of "
              + Formatting.counted(summarizedWindows(), "window"));
    }
    StringJoiner loss = new StringJoiner("; ");
    backlog.settle(loss);
    deadLetters.settle(loss);
    if (forwarder.rejectedWindows() > 0) {
      loss.add("the server refused " + Formatting.counted(forwarder.rejectedWindows(), "window"));
    }
    if (loss.length() > 0) {
      throw new InputException(subject + ": " + loss);
    }
  }

  private static Spool spool(OutputContext context, String suffix, long bytes) {
    Path state = context.state();
    try {
      if (state != null) {
        return new DiskSpool(
            state.resolve(context.name() + suffix), bytes == UNSET ? DISK_SPOOL : bytes);
      }
    } catch (InputException e) {
      Diagnostics.warn(e.getMessage() + "; this run spools in memory");
    }
    // What the user allowed a card may be more than the heap has.
    return new MemorySpool(
        bytes == UNSET ? MEMORY_SPOOL : Math.min(bytes, Runtime.getRuntime().maxMemory() / 4));
  }
}
