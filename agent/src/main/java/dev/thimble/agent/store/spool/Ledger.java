package dev.thimble.agent.store.spool;

import dev.thimble.agent.summary.report.Report;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * All that an output under a budget must not forget in a crash, besides its spool. It is stored as
 * one frame, in the order of these fields.
 *
 * @param allowance what may still be spent
 * @param alarms messages that go first. They may have been sent, so they never change
 * @param outbox the same for other messages
 * @param held windows that have left the spool, and are not yet messages
 * @param sentAhead the ids of alarms that are still in the spool, and must not be sent again
 * @param progress for each stream and run, the place of its last window that left the spool
 */
public record Ledger(
    long[] allowance,
    List<Message> alarms,
    List<Message> outbox,
    List<Held> held,
    List<String> sentAhead,
    Map<String, Long> progress) {
  /**
   * One window, or several of a series that were merged.
   *
   * @param window the result
   * @param sealed whether an alarm follows it, so that no later window may join
   */
  public record Held(Report window, boolean sealed) {}

  ByteWriter write() {
    ByteWriter out = new ByteWriter().count(allowance.length);
    Arrays.stream(allowance).forEach(out::signed);
    for (List<Message> messages : List.of(alarms, outbox)) {
      out.count(messages.size());
      messages.forEach(message -> SpoolFormat.writeMessage(out, message));
    }
    out.count(held.size());
    held.forEach(one -> out.flag(one.sealed).block(Message.holding(one.window).payload()));
    out.count(sentAhead.size());
    sentAhead.forEach(out::text);
    out.count(progress.size());
    progress.forEach((run, place) -> out.text(run).count(place));
    return out;
  }

  static Ledger read(ByteReader in) {
    long[] allowance = listOf(in, ByteReader::signed).stream().mapToLong(Long::longValue).toArray();
    List<Message> alarms = listOf(in, SpoolFormat::readMessage);
    List<Message> outbox = listOf(in, SpoolFormat::readMessage);
    List<Held> held = listOf(in, Ledger::readHeld);
    List<String> sentAhead = listOf(in, ByteReader::text);
    Map<String, Long> progress = new LinkedHashMap<>();
    for (long left = in.count(in.remaining()); left > 0; left--) {
      progress.put(in.text(), in.count());
    }
    return new Ledger(allowance, alarms, outbox, held, sentAhead, progress);
  }

  private static Held readHeld(ByteReader in) {
    boolean sealed = in.flag();
    return new Held(Message.windowIn(in.block()), sealed);
  }

  private static <T> List<T> listOf(ByteReader in, Function<ByteReader, T> item) {
    List<T> items = new ArrayList<>();
    for (long left = in.count(in.remaining()); left > 0; left--) {
      items.add(item.apply(in));
    }
    return items;
  }
}
