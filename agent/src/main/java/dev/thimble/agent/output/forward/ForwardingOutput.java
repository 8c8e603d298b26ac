package dev.thimble.agent.output.forward;

import dev.thimble.agent.output.Output;
import dev.thimble.agent.output.OutputContext;
import dev.thimble.agent.output.Status;
import dev.thimble.agent.output.budget.Budget;
import dev.thimble.agent.output.budget.Rationer;
import dev.thimble.agent.store.spool.DiskSpool;
import dev.thimble.agent.store.spool.LedgerFile;
import dev.thimble.agent.store.spool.MemorySpool;
import dev.thimble.agent.store.spool.Message;
import dev.thimble.agent.store.spool.Spool;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.summary.report.SeriesName;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.InputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Takes each window to a server, at least once, and in order unless the server refuses it. */
public final class ForwardingOutput implements Output {
  private static final long DISK_SPOOL = 16 << 20;
  private static final long MEMORY_SPOOL = 4 << 20;
  private static final int UNSET = 0;

  private final String subject;
  private final Destination destination;
  private final Backlog backlog;
  private final DeadLetters deadLetters;
  private final ForwardingKeys keys;
  private final @Nullable Rationer rationer;
  final Forwarder forwarder;
  private List<Report> offered = List.of();

  /** Opens the spools. Nothing is sent until the forwarder runs. */
  ForwardingOutput(
      OutputContext context, ForwardingKeys keys, Destination destination, Clock clock) {
    subject = "output " + context.name();
    this.destination = destination;
    this.keys = keys;
    backlog = new Backlog(subject, spool(context, ".spool", keys.spoolBytes()));
    deadLetters = new DeadLetters(subject, spool(context, ".refused", keys.spoolBytes()), clock);
    Path state = context.state();
    // What waited for a budget that has since been removed must still go.
    boolean leftOver = state != null && new LedgerFile(state, context.name()).exists();
    Budget budget = keys.budget() == null && leftOver ? Budget.UNLIMITED : keys.budget();
    rationer =
        budget == null
            ? null
            : new Rationer(
                context,
                keys.bucket(budget, destination.tariff(), context.device(), context.streams()),
                new Rationer.Link(
                    destination.tariff(),
                    destination::sentBytes,
                    keys.encoder(),
                    destination::encode),
                spool(context, ".waiting", keys.spoolBytes()),
                clock);
    forwarder = new Forwarder(subject, destination, backlog, deadLetters, rationer, clock);
  }

  /** Opens the spools, and starts to send what they hold. */
  public static Output start(OutputContext context, ForwardingKeys keys, Destination destination) {
    ForwardingOutput output = new ForwardingOutput(context, keys, destination, Clock.SYSTEM);
    output.forwarder.start();
    return output;
  }

  @Override
  public void publish(List<Report> windows) {
    forwarder.requireRunning();
    if (rationer != null) {
      destination.observe(windows);
      rationer.add(windows);
      backlog.wake();
      return;
    }
    // After a full disk the same windows come again, and the backlog still has those unsent.
    if (!windows.equals(offered)) {
      destination.observe(windows);
      List<Message> messages = new ArrayList<>();
      for (Report window : windows) {
        messages.add(
            new Message(SeriesName.of(window), destination.encode(keys.encoder().fit(window))));
      }
      backlog.offer(messages);
      offered = List.copyOf(windows);
    }
    backlog.awaitSentOrSpooled();
    offered = List.of();
  }

  @Override
  public long spooledWindows() {
    return backlog.spooledWindows() + rationed().windows();
  }

  @Override
  public long spooledBytes() {
    return backlog.spooledBytes() + rationed().bytes();
  }

  @Override
  public long droppedWindows() {
    return backlog.droppedWindows()
        + rationed().dropped()
        + deadLetters.dropped()
        + forwarder.rejectedWindows();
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
  public Status.@Nullable BudgetUse budget() {
    Budget budget = keys.budget();
    return budget == null
        ? null
        : new Status.BudgetUse(budget.bytes(), budget.span(), rationed().spentInSpan());
  }

  @Override
  public FaultLog.Health health() {
    return forwarder.health();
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
    backlog.reportAtEnd(loss);
    deadLetters.reportAtEnd(loss);
    if (rationer != null) {
      boolean durable = rationer.close();
      Backlog.reportAtEnd(subject, rationed().windows(), rationed().dropped(), durable, loss);
    }
    if (forwarder.rejectedWindows() > 0) {
      loss.add("the server refused " + Formatting.counted(forwarder.rejectedWindows(), "window"));
    }
    if (loss.length() > 0) {
      throw new InputException(subject + ": " + loss);
    }
  }

  private Rationer.Counts rationed() {
    return rationer == null ? Rationer.Counts.NONE : rationer.counts();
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
    return new MemorySpool(memorySpoolBytes(bytes));
  }

  // What the user allowed a card may be more than the heap has.
  static long memorySpoolBytes(long asked) {
    return asked == UNSET ? MEMORY_SPOOL : Math.min(asked, Runtime.getRuntime().maxMemory() / 4);
  }
}
