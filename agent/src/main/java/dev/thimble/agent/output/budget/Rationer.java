package dev.thimble.agent.output.budget;

import dev.thimble.agent.output.Encoder;
import dev.thimble.agent.output.OutputContext;
import dev.thimble.agent.store.spool.Ledger;
import dev.thimble.agent.store.spool.LedgerFile;
import dev.thimble.agent.store.spool.Message;
import dev.thimble.agent.store.spool.Spool;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.summary.report.SeriesName;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.InputException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Turns waiting windows into the messages that a budget can pay for. Each gets an even share of
 * what is there to spend. When that is under a least form, windows of a series are merged. Alarms
 * go first, from a reserve.
 *
 * <p>A message and its cost are in the ledger before it is sent. So after a crash nothing is spent
 * twice, and a message is sent again only as it was. Thread-safe.
 */
public final class Rationer {
  // A share leaves enough for this many more windows of each series, which evens the shares out.
  private static final int WINDOWS_AHEAD = 4;
  private static final double SURPLUS_OFFERED = 1.5;
  private static final int MOST_AT_ONCE = 16;
  private static final int MOST_SERIES = 256;
  private static final int MOST_AHEAD = 1024;
  private static final int ALARMS_IN_RESERVE = 4;
  private static final int MERGED_IN_A_FULL_SPOOL = 16;
  // Failed tries may take this part of the inflow.
  private static final int RETRY_PART = 10;

  private final Bucket bucket;
  private final Link link;
  private final Spool spool;
  private final @Nullable LedgerFile file;
  private final FaultLog faultLog;
  private final Allowance allowance;
  private final WaitingWindows waiting;
  private final List<Message> alarms = new ArrayList<>();
  private final List<Message> outbox = new ArrayList<>();
  private final Set<SeriesName> series = new HashSet<>();
  private long leastCost;
  private long levelOnDisk;
  private long shortfall;
  private boolean newAlarm;
  private boolean durable;
  private boolean closed;
  private volatile Counts counts = Counts.NONE;

  /**
   * What it sends through.
   *
   * @param tariff what messages will cost
   * @param meter what all traffic has cost so far
   * @param encoder the form of the payloads, and their greatest size
   * @param payloadOf makes the payload of a fitted window
   */
  public record Link(
      Tariff tariff, LongSupplier meter, Encoder encoder, Function<Report, byte[]> payloadOf) {}

  /**
   * Its counts, which never wait for the disk.
   *
   * @param windows results and messages that wait
   * @param bytes the size of the spool
   * @param dropped windows that it could not keep
   * @param spentInSpan the bytes of the last span of the budget
   */
  public record Counts(long windows, long bytes, long dropped, long spentInSpan) {
    public static final Counts NONE = new Counts(0, 0, 0, 0);
  }

  /**
   * Goes on from the ledger. With none that can be trusted and written, the bucket starts empty.
   */
  public Rationer(OutputContext context, Bucket bucket, Link link, Spool spool, Clock clock) {
    this.bucket = bucket;
    this.link = link;
    this.spool = spool;
    Path state = context.state();
    file = state == null ? null : new LedgerFile(state, context.name());
    faultLog = new FaultLog("output " + context.name());
    allowance = new Allowance(bucket, clock, link.meter());
    waiting = new WaitingWindows(spool, link.encoder(), context.streams().size());
    leastCost = bucket.leastCost();
    if (file != null && file.exists()) {
      restore(file);
    } else {
      allowance.fill();
    }
    save(0);
    if (!durable) {
      allowance.empty();
    }
    count();
  }

  /** Takes closed windows. Only if the card fails are they not on it when this returns. */
  public synchronized void add(List<Report> results) {
    List<Report> windows = WaitingWindows.inOrder(results);
    allowance.settle();
    Deque<Message> entries = new ArrayDeque<>();
    long bytes = 0;
    boolean alarmed = false;
    for (Report window : windows) {
      alarmed |= window.summary().label().alarm() != null && sendAhead(window);
      entries.add(Message.holding(window));
      bytes += entries.getLast().bytes();
      if (series.size() < MOST_SERIES) {
        series.add(SeriesName.of(window));
      }
    }
    if (alarmed) {
      save(0);
    }
    if (spool.bytes() + bytes > spool.limit() && waiting.hasRoom()) {
      holdAll(windows);
    } else {
      try {
        spool.take(entries);
      } catch (InputException e) {
        faultLog.report(e.getMessage() + "; waiting windows are merged in memory");
        holdAll(windows);
      }
    }
    count();
  }

  /** The next messages, paid for. None if nothing waits, or the budget is short for now. */
  public synchronized List<Message> next(int most) {
    allowance.settle();
    boolean composed =
        !closed && alarms.isEmpty() && outbox.isEmpty() && compose(Math.min(most, MOST_AT_ONCE));
    long funds = alarms.isEmpty() ? allowance.spendable() : allowance.level();
    List<Message> batch = new ArrayList<>();
    long cost = 0;
    shortfall = leastCost - funds;
    for (Message message : closed ? List.<Message>of() : alarms.isEmpty() ? outbox : alarms) {
      long more = costOf(message);
      shortfall = cost + neededFor(more) - funds;
      if (batch.size() == most || shortfall > 0) {
        break;
      }
      batch.add(message);
      cost += more;
    }
    if (composed) {
      save(cost);
    } else if (cost > 0) {
      prepay(cost);
    }
    count();
    return batch;
  }

  /** Forgets a message of {@link #next}, and says whether it was one. */
  public synchronized boolean remove(Message message) {
    boolean known = alarms.removeIf(message::isSame) || outbox.removeIf(message::isSame);
    allowance.settle();
    count();
    return known;
  }

  /** Pays for a connection if it can. An alarm that waits may use the reserve for that. */
  public synchronized boolean payForConnection() {
    long cost = link.tariff().ofConnection();
    return cost == 0 || pay(cost, alarms.isEmpty() ? cost : cost - allowance.reserve());
  }

  /** Pays for a message that did not come from {@link #next}, if it can. */
  public synchronized boolean payFor(Message message) {
    return pay(costOf(message), neededFor(costOf(message)));
  }

  /** Pays for something that matters less than windows, if they are not short. */
  public synchronized boolean payForExtra(long cost) {
    return pay(cost, Math.max(neededFor(2 * leastCost), cost + leastCost - allowance.reserve()));
  }

  /** After a refusal to pay: how long to wait before asking again. */
  public synchronized long nanosToWait() {
    // Pings are only taken off the allowance when it is asked.
    long longest = bucket.budget().nanos() / 1000;
    return Math.max(
        TimeUnit.MILLISECONDS.toNanos(10),
        shortfall <= 0 ? longest : Math.min(longest, allowance.nanosToGain(shortfall)));
  }

  /** The pause that a failed try of this cost deserves. */
  public synchronized long nanosToRest(long cost) {
    return allowance.nanosToGain(RETRY_PART * cost);
  }

  /** Whether an alarm has come since the last call. */
  public synchronized boolean takeNewAlarm() {
    boolean was = newAlarm;
    newAlarm = false;
    return was;
  }

  public Counts counts() {
    return counts;
  }

  /** Writes the last ledger, and says whether what waits will outlast the run. */
  public synchronized boolean close() {
    allowance.settle();
    save(0);
    closed = true;
    count();
    if (file != null
        && counts.windows == 0
        && bucket.budget().bytes() == Budget.UNLIMITED.bytes()) {
      return file.delete();
    }
    return durable && spool.isDurable();
  }

  private boolean sendAhead(Report alarm) {
    long most = Math.max(leastCost, allowance.reserve() / ALARMS_IN_RESERVE);
    if (!waiting.isNew(alarm)
        || waiting.sentAhead() >= MOST_AHEAD
        || allowance.reserve() < leastCost) {
      return false;
    }
    Message message = messageOf(alarm, most);
    allowance.release(costOf(message));
    waiting.sendAhead(alarm);
    alarms.add(message);
    newAlarm = true;
    return true;
  }

  // Returns whether the ledger has changed.
  private boolean compose(int most) {
    long funds = allowance.spendable();
    long count = waiting.count();
    long affordable = funds / neededFor(leastCost);
    if (count == 0 || affordable <= 0) {
      return false;
    }
    long each =
        affordable == 1 && count > 1 ? Long.MAX_VALUE : (count + affordable - 1) / affordable;
    waiting.gather(each, most, () -> save(0));
    long messages = Math.min(count, affordable);
    int sharers = Math.max(1, series.size());
    long even = funds / (messages + (long) WINDOWS_AHEAD * sharers);
    // What might overflow is spent at once. A fitted result often leaves part of its bytes unused.
    double surplus =
        Math.min((double) funds, SURPLUS_OFFERED * ((double) funds - bucket.comfortable()));
    long share = Math.max(even, (long) surplus / Math.max(messages, sharers));
    for (Report window : waiting.whole(each)) {
      if (outbox.size() == most || (!outbox.isEmpty() && funds < leastCost)) {
        break;
      }
      waiting.remove(window);
      leastCost = link.tariff().ofMessage(SeriesName.of(window), link.encoder().least(window));
      Message message = messageOf(window, share);
      outbox.add(message);
      funds -= costOf(message);
    }
    return true;
  }

  private Message messageOf(Report window, long cost) {
    SeriesName name = SeriesName.of(window);
    long overhead = link.tariff().ofMessage(name, cost) - cost;
    return new Message(name, link.payloadOf().apply(link.encoder().fit(window, cost - overhead)));
  }

  // In place of dropping the oldest, which would leave their events uncounted.
  private void holdAll(List<Report> newest) {
    long each = MERGED_IN_A_FULL_SPOOL;
    waiting.gather(each, Integer.MAX_VALUE, () -> save(0));
    if (!waiting.hasRoom()) {
      waiting.gather(Long.MAX_VALUE, Integer.MAX_VALUE, () -> save(0));
    }
    newest.forEach(window -> waiting.hold(window, each));
    save(0);
  }

  private boolean pay(long cost, long leastSpendable) {
    allowance.settle();
    long missing = leastSpendable - allowance.spendable();
    if (closed || missing > 0) {
      shortfall = missing;
      return false;
    }
    prepay(cost);
    return true;
  }

  private void prepay(long cost) {
    if (allowance.level() - cost < levelOnDisk) {
      save(cost);
    }
  }

  // A message that is dearer than all the savings goes once they are full, and borrows the rest.
  private long neededFor(long cost) {
    return Math.min(cost, (long) (bucket.capacity() - bucket.reserve()) - 1);
  }

  private long costOf(Message message) {
    return link.tariff().ofMessage(message.series(), message.payload().length);
  }

  private void save(long prepaid) {
    Ledger ledger = waiting.ledger(allowance.save(prepaid), alarms, outbox);
    try {
      if (file != null) {
        durable = false;
        file.save(ledger);
        durable = true;
        faultLog.clear();
      }
    } catch (InputException e) {
      faultLog.report(e.getMessage() + "; a crash would lose the windows that wait");
    }
    levelOnDisk = allowance.level() - prepaid;
    waiting.release();
  }

  private void restore(LedgerFile from) {
    try {
      Ledger ledger = from.load();
      allowance.restore(ledger.allowance());
      if (!from.isCurrent()) {
        allowance.empty();
      }
      alarms.addAll(ledger.alarms());
      outbox.addAll(ledger.outbox());
      waiting.restore(ledger);
    } catch (InputException e) {
      Diagnostics.warn(
          e.getMessage() + "; the windows in it are lost, and the budget has nothing saved");
    }
  }

  private void count() {
    counts =
        new Counts(
            alarms.size() + outbox.size() + waiting.count(),
            spool.bytes(),
            waiting.dropped(),
            allowance.spentInSpan());
  }
}
