package dev.thimble.agent.output.budget;

import dev.thimble.agent.entropy.OsBits;
import dev.thimble.agent.output.Encoder;
import dev.thimble.agent.store.spool.Ledger;
import dev.thimble.agent.store.spool.Ledger.Held;
import dev.thimble.agent.store.spool.Message;
import dev.thimble.agent.store.spool.Spool;
import dev.thimble.agent.summary.WindowIds;
import dev.thimble.agent.summary.merge.WindowRange;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.summary.report.SeriesName;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The whole results that wait for a budget: most in a spool, and the oldest held in memory, where
 * those of a series can be merged. A window that comes twice, as after a crash, leaves the spool
 * once, since a merge would hide the repeat from the receiver. Not thread-safe.
 */
final class WaitingWindows {
  private static final int RUNS_A_STREAM = 8;
  private static final long MOST_HELD_BYTES = 4 << 20;
  // Windows that stay held are short of budget, so they will be sent in less than this.
  private static final int HELD_WINDOW_BYTES = 1024;

  private final Spool spool;
  private final Encoder encoder;
  private final int mostRuns;
  private final List<Group> groups = new ArrayList<>();
  private final Map<String, Group> newest = new HashMap<>();
  private final Set<String> sentAhead = new LinkedHashSet<>();
  private final Map<String, Long> progress = new LinkedHashMap<>();
  // Of the spool's oldest file. They may leave it only once the ledger has them.
  private final List<Message> taken = new ArrayList<>();
  private long unreadable;

  private static final class Group {
    Report window;
    boolean sealed;
    boolean shrunk;
    int members = 1;

    Group(Report window) {
      this.window = window;
    }
  }

  WaitingWindows(Spool spool, Encoder encoder, int streams) {
    this.spool = spool;
    this.encoder = encoder;
    mostRuns = RUNS_A_STREAM * (streams + 1);
  }

  /** How many wait, counting a merged one once. */
  long count() {
    return groups.size() + unread();
  }

  long dropped() {
    return spool.dropped() + unreadable;
  }

  /** Whether a window has neither left the spool nor been sent ahead. */
  boolean isNew(Report window) {
    return !sentAhead.contains(idOf(window))
        && placeOf(window) > progress.getOrDefault(runOf(window), -1L);
  }

  /** The results of whole windows, each window's in the order of their ids. */
  static List<Report> inOrder(List<Report> results) {
    Map<String, List<Report>> windows = new LinkedHashMap<>();
    for (Report result : results) {
      windows
          .computeIfAbsent(WindowIds.windowOf(idOf(result)), id -> new ArrayList<>())
          .add(result);
    }
    return windows.values().stream()
        .flatMap(
            window -> window.stream().sorted(Comparator.comparingLong(WaitingWindows::placeOf)))
        .toList();
  }

  /** Notes that an alarm goes by itself, so that it only parts its neighbours in the spool. */
  void sendAhead(Report alarm) {
    sentAhead.add(idOf(alarm));
  }

  /** How many such alarms are still in the spool. */
  int sentAhead() {
    return sentAhead.size();
  }

  /**
   * Merges the oldest windows, {@code each} of a series into one, until {@code wanted} such are
   * whole or the spool is empty.
   *
   * @param save stores the ledger, and then calls {@link #release}
   */
  void gather(long each, int wanted, Runnable save) {
    List<Group> earlier = List.copyOf(groups);
    groups.clear();
    newest.clear();
    for (Group group : earlier) {
      group.members = 1;
      place(group, each);
    }
    while (unread() > 0 && hasRoom()) {
      for (Message entry :
          List.copyOf(spool.oldest()).subList(taken.size(), spool.oldest().size())) {
        if (groups.size() >= wanted
            && groups.stream().filter(group -> isWhole(group, each)).count() >= wanted) {
          return;
        }
        taken.add(entry);
        try {
          hold(Message.windowIn(entry.payload()), each);
        } catch (IllegalArgumentException e) {
          unreadable++;
        }
      }
      if (unread() > 0) {
        save.run();
      }
    }
  }

  /** Takes a window that is newer than all in the spool, which {@link #gather} has emptied. */
  void hold(Report window, long each) {
    boolean fresh = isNew(window);
    boolean ahead = sentAhead.remove(idOf(window));
    if (!fresh && !ahead) {
      return;
    }
    progress.remove(runOf(window));
    progress.put(runOf(window), placeOf(window));
    if (progress.size() > mostRuns) {
      progress.remove(progress.keySet().iterator().next());
    }
    Group before = newest.get(slotOf(window));
    if (fresh) {
      place(new Group(window), each);
    } else if (before != null) {
      before.sealed = true;
    }
  }

  /** The held windows that need no more members, oldest first. */
  List<Report> whole(long each) {
    boolean noMore = unread() == 0 || !hasRoom();
    return groups.stream()
        .filter(group -> noMore || isWhole(group, each))
        .map(group -> group.window)
        .toList();
  }

  /** Forgets one of those. */
  @SuppressWarnings("ReferenceEquality")
  void remove(Report window) {
    groups.removeIf(group -> group.window == window);
    newest.values().removeIf(group -> group.window == window);
  }

  /** Whether more can be held. Only keys that never repeat can fill it. */
  boolean hasRoom() {
    return groups.stream().mapToLong(group -> group.window.heapBytes()).sum() < MOST_HELD_BYTES;
  }

  /** The ledger, with its part filled in. What stays held is shrunk, since every ledger has it. */
  Ledger ledger(long[] allowance, List<Message> alarms, List<Message> outbox) {
    List<Held> held = new ArrayList<>();
    for (Group group : groups) {
      if (!group.shrunk) {
        group.window = Encoder.COMPACT.fit(group.window, HELD_WINDOW_BYTES);
        group.shrunk = true;
      }
      held.add(new Held(group.window, group.sealed));
    }
    return new Ledger(allowance, alarms, outbox, held, List.copyOf(sentAhead), progress);
  }

  /** Lets the spool forget what was gathered. */
  void release() {
    taken.forEach(spool::remove);
    taken.clear();
  }

  void restore(Ledger ledger) {
    for (Held held : ledger.held()) {
      Group group = new Group(held.window());
      group.sealed = held.sealed();
      group.shrunk = true;
      place(group, 1);
    }
    sentAhead.addAll(ledger.sentAhead());
    progress.putAll(ledger.progress());
  }

  private void place(Group next, long each) {
    String slot = slotOf(next.window);
    Group last = newest.get(slot);
    if (last != null && !isWhole(last, each) && WindowRange.canJoin(last.window, next.window)) {
      Report both = WindowRange.join(last.window, next.window, new OsBits());
      if (encoder.canFit(both)) {
        last.window = both;
        last.sealed = next.sealed;
        last.shrunk = false;
        last.members++;
        return;
      }
    }
    if (last != null && !SeriesName.of(last.window).equals(SeriesName.of(next.window))) {
      last.sealed = true;
    }
    groups.add(next);
    newest.put(slot, next);
  }

  private static boolean isWhole(Group group, long each) {
    return group.sealed || group.members >= each;
  }

  private long unread() {
    return spool.windows() - taken.size();
  }

  private static String idOf(Report window) {
    return String.valueOf(window.summary().label().id());
  }

  // A range of ids covers all results with its number of a series, which can pass to another key.
  private static String slotOf(Report window) {
    String id = idOf(window);
    return runOf(window) + id.substring(WindowIds.windowOf(id).length());
  }

  private static String runOf(Report window) {
    return window.summary().label().stream() + " " + WindowIds.runOf(idOf(window));
  }

  // An id ends in its window's number and, if a window has several results, a dot and another.
  private static long placeOf(Report window) {
    String id = idOf(window);
    String[] numbers = id.substring(id.lastIndexOf('-') + 1).split("[.]", -1);
    return (Long.parseLong(numbers[0]) << 24)
        + (numbers.length > 1 ? Long.parseLong(numbers[1]) : 0);
  }
}
