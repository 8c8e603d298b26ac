package dev.thimble.agent.statistic.alarm;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.codec.JsonTree;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.ItemJson;
import dev.thimble.agent.item.ItemsCodec;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.statistic.Accumulator;
import dev.thimble.agent.statistic.Answers;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.SeriesPlan;
import dev.thimble.agent.statistic.Statistic;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.core.codec.ByteReader;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Stores and shows an {@link AlarmEvent}. The router finds it, since it belongs to a whole window.
 */
public final class AlarmStatistic implements Statistic {
  public static final Statistic INSTANCE = new AlarmStatistic();

  private AlarmStatistic() {}

  @Override
  public int section() {
    return 19;
  }

  @Override
  public @Nullable Accumulator open(SeriesPlan series) {
    return null;
  }

  @Override
  public Counted read(ByteReader in, Totals totals) {
    String column = in.optionalText();
    String key = in.optionalText();
    return new AlarmEvent(ItemsCodec.read(in), column, key);
  }

  @Override
  public void writeJson(Place place, Answers answers, JsonGenerator json) throws IOException {
    AlarmEvent alarm = answers.stats().get(AlarmEvent.class);
    if (place != Place.ANSWERS || alarm == null) {
      return;
    }
    json.writeObjectFieldStart("alarm_event");
    ItemJson.writeFirst(
        json,
        alarm.event(),
        alarm.event().has(Field.PROTOCOL_AND_PORTS) ? Subject.PACKETS : Subject.READINGS);
    if (alarm.column() != null) {
      json.writeStringField("column", alarm.column());
    }
    if (alarm.key() != null) {
      json.writeStringField("key", alarm.key());
    }
    json.writeEndObject();
  }

  @Override
  public @Nullable Counted readJson(JsonTree result, Totals totals) {
    JsonTree event = result.get("alarm_event");
    JsonTree column = event.get("column");
    JsonTree key = event.get("key");
    return event.isNull()
        ? null
        : new AlarmEvent(
            ItemJson.read(List.of(event)),
            column.isNull() ? null : column.text(),
            key.isNull() ? null : key.text());
  }
}
