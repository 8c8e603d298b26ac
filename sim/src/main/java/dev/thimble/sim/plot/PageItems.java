package dev.thimble.sim.plot;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.FlowField;
import dev.thimble.agent.format.capture.PacketRecord;
import dev.thimble.agent.item.Attachment;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.statistic.alarm.AlarmEvent;
import dev.thimble.agent.statistic.census.WholeCensus;
import dev.thimble.agent.statistic.extremes.Extremes;
import dev.thimble.agent.summary.Summary;
import dev.thimble.core.estimate.Histogram;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The items and records that a page has room for, of all its series. Alarms and extremes come
 * first.
 */
final class PageItems {
  static final long RECORD_BYTES = 5_000_000;
  private static final long WINDOW_BYTES = 3_000_000;
  private static final long EVENT_BYTES = 500_000;
  private static final int LISTED = 5;

  private final Shelf<Map.Entry<Long, Attachment>> records = new Shelf<>(RECORD_BYTES);
  private final Shelf<OpenedWindow> windows = new Shelf<>(WINDOW_BYTES);
  private final Shelf<ShownEvent> extremes = new Shelf<>(EVENT_BYTES);
  private long recordsGiven;

  /** Why an item was kept. */
  enum Role {
    SAMPLE(0, 1),
    LOWEST(1, -1),
    HIGHEST(1, 1),
    RAISED(2, 1);

    final int tier;
    // Times a value, this is greater for the item that matters more.
    final int sign;

    Role(int tier, int sign) {
      this.tier = tier;
      this.sign = sign;
    }
  }

  /**
   * A window with all its items.
   *
   * @param start on the axis
   * @param end likewise
   * @param seen its events
   * @param alarm the alarm that ended it
   * @param items by their role
   */
  record OpenedWindow(
      long start, long end, long seen, @Nullable String alarm, Map<Role, List<ShownEvent>> items) {}

  /**
   * Takes what it can of a window of a series. Its lowest and highest are there if it has numbers.
   */
  OpenedWindow add(Series series, Summary window, long start, long end) {
    Extremes kept = window.stats().get(Extremes.class);
    AlarmEvent alarm = window.stats().get(AlarmEvent.class);
    Map<Role, List<ShownEvent>> items = new EnumMap<>(Role.class);
    long bytes = 100;
    for (Role role : Role.values()) {
      Items own =
          switch (role) {
            case SAMPLE -> window.items();
            case LOWEST -> kept == null ? null : kept.lowest();
            case HIGHEST -> kept == null ? null : kept.highest();
            case RAISED -> alarm == null ? null : alarm.event();
          };
      List<ShownEvent> shown = new ArrayList<>();
      for (int item = 0; own != null && item < own.size(); item++) {
        shown.add(show(series, role, own, item, window.design().subject(), start));
        bytes += shown.get(item).bytes();
      }
      Number bare =
          role == Role.LOWEST
              ? window.tally().min()
              : role == Role.HIGHEST ? window.tally().max() : null;
      items.put(
          role,
          shown.isEmpty() && bare != null
              ? List.of(ShownEvent.bare(bare.doubleValue(), bare.doubleValue(), start))
              : shown);
    }
    OpenedWindow opened =
        new OpenedWindow(start, end, window.tally().seen(), window.label().alarm(), items);
    Role role = opened.alarm() == null ? Role.HIGHEST : Role.RAISED;
    windows.add(List.of(series, role), role.tier, window.totals().max(), bytes, opened);
    for (Role side : List.of(Role.LOWEST, Role.HIGHEST)) {
      for (ShownEvent event : mostExtreme(opened, side, WholeCensus.in(window.stats()))) {
        extremes.add(List.of(series, side), 0, side.sign * event.value(), event.bytes(), event);
      }
    }
    return opened;
  }

  /** The series' lowest or highest events, the most extreme first. */
  List<ShownEvent> extremesOf(Series series, Role side) {
    return extremes
        .of(List.of(series, side))
        .sorted(side == Role.LOWEST ? ShownEvent.LOWEST_FIRST : ShownEvent.HIGHEST_FIRST)
        .toList();
  }

  /** Its windows: those with an alarm, and then those with the highest events, first. */
  List<OpenedWindow> windowsOf(Series series) {
    return Stream.of(Role.RAISED, Role.HIGHEST)
        .flatMap(
            role ->
                windows
                    .of(List.of(series, role))
                    .sorted(Comparator.comparingDouble(PageItems::highestOf).reversed()))
        .toList();
  }

  /** Writes {@code records}, and how many there were. */
  void writeRecords(JsonGenerator json) throws IOException {
    json.writeNumberField("records_given", recordsGiven);
    json.writeNumberField("records_bytes", RECORD_BYTES);
    json.writeObjectFieldStart("records");
    for (Map.Entry<Long, Attachment> numbered :
        records.all().sorted(Map.Entry.comparingByKey()).toList()) {
      json.writeObjectFieldStart(numbered.getKey().toString());
      Attachment record = numbered.getValue();
      byte[] bytes = record.bytes();
      switch (record.kind()) {
        case READINGS -> {
          json.writeStringField("header", new String(record.header(), StandardCharsets.UTF_8));
          json.writeStringField("row", new String(bytes, StandardCharsets.UTF_8));
        }
        case PACKETS ->
            json.writeBinaryField(
                "packet",
                Arrays.copyOfRange(
                    bytes, PacketRecord.dataStart(bytes, 0), PacketRecord.dataEnd(bytes, 0)));
        case BLOCKS -> json.writeBinaryField("wav", bytes);
      }
      json.writeEndObject();
    }
    json.writeEndObject();
  }

  private static double highestOf(OpenedWindow window) {
    return window.items().getOrDefault(Role.HIGHEST, List.of()).stream()
        .mapToDouble(ShownEvent::value)
        .max()
        .orElse(0);
  }

  private ShownEvent show(
      Series series, Role role, Items items, int item, Subject subject, long window) {
    double value = subject.isNumeric() ? items.value(item) : Double.NaN;
    Flow flow = items.flow(item, new Flow());
    Attachment record = items.attachment(item);
    if (record != null) {
      long bytes = 40 + record.header().length + record.bytes().length * 4L / 3;
      records.add(
          List.of(series, role),
          role.tier,
          role.sign * value,
          bytes,
          Map.entry(recordsGiven, record));
    }
    long time = items.get(Field.TIME, item);
    return new ShownEvent(
        value,
        value,
        time == Event.NO_TIME ? window : time,
        time != Event.NO_TIME,
        subject.isNumeric() ? FlowField.FLOW.of(flow) : subject.text(flow),
        record == null ? -1 : recordsGiven++,
        window);
  }

  // A window may keep only its highest event, though its second is higher than any other window's.
  // The census knows such values, or bounds them, and the sample may hold the event.
  private static List<ShownEvent> mostExtreme(
      OpenedWindow window, Role side, @Nullable Histogram census) {
    List<ShownEvent> kept = window.items().getOrDefault(side, List.of());
    List<ShownEvent> found = new ArrayList<>(kept.subList(0, Math.min(LISTED, kept.size())));
    long before = 0;
    for (int step = 0; census != null && step < census.bins() && found.size() < LISTED; step++) {
      int bin = side == Role.LOWEST ? step : census.bins() - 1 - step;
      double outer = side == Role.LOWEST ? census.least(bin) : census.greatest(bin);
      double inner = side == Role.LOWEST ? census.greatest(bin) : census.least(bin);
      for (long place = found.size() - before;
          place < census.count(bin) && found.size() < LISTED;
          place++) {
        boolean last = place == census.count(bin) - 1;
        ShownEvent bare =
            ShownEvent.bare(last ? inner : outer, place == 0 ? outer : inner, window.start());
        found.add(
            window.items().getOrDefault(Role.SAMPLE, List.of()).stream()
                .filter(
                    item ->
                        item.value() == bare.value()
                            && item.value() == bare.other()
                            && found.stream()
                                .noneMatch(
                                    other ->
                                        other.value() == item.value()
                                            && other.time() == item.time()))
                .findFirst()
                .orElse(bare));
      }
      before += census.count(bin);
    }
    return found;
  }
}
