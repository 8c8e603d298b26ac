package dev.thimble.agent.statistic.alarm;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.anonymous.AddressKey;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.ItemsCodec;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.Seam;
import dev.thimble.agent.statistic.Statistic;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.agent.support.Formatting;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The event that ended a window by raising an alarm. Every result of that window has it.
 *
 * @param event one item, whose index counts in its own series
 * @param column its column, if the stream has several
 * @param key its key as {@code Label.keyText} spells it, if the stream has keys
 */
public record AlarmEvent(Items event, @Nullable String column, @Nullable String key)
    implements Counted {
  @Override
  public Statistic statistic() {
    return AlarmStatistic.INSTANCE;
  }

  // It is of one window, and no merge.
  @Override
  public @Nullable Counted merge(Counted later, Seam seam) {
    return null;
  }

  @Override
  public @Nullable Counted shrink(Questions asked, Totals totals) {
    return event.attached() > 0 ? new AlarmEvent(event.keepingAttachments(0), column, key) : null;
  }

  @Override
  public int worth() {
    return 1000;
  }

  @Override
  public AlarmEvent anonymized(AddressKey secret) {
    return new AlarmEvent(
        event.anonymized(secret), column, key == null ? null : secret.replaceIn(key));
  }

  @Override
  public void write(ByteWriter out, Totals totals) {
    ItemsCodec.write(out.optionalText(column).optionalText(key), event, false);
  }

  @Override
  public void validate(Totals totals) {
    ByteReader.require(
        event.size() == 1 && event.has(Field.VALUE) && Double.isFinite(event.value(0)),
        "its alarm has no event");
  }

  @Override
  public Map<String, String> describe() {
    long time = event.get(Field.TIME, 0);
    return Map.of(
        "raised by",
        (column == null ? "" : column + " ")
            + Formatting.number(event.value(0))
            + (key == null ? "" : " for " + key)
            + (time == Event.NO_TIME
                ? ""
                : " at " + Formatting.time(time, event.get(Field.ZONED, 0) != 0)));
  }

  @Override
  public long heapBytes() {
    return 256 + event.heapBytes();
  }
}
