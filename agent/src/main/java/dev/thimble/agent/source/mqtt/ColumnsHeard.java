package dev.thimble.agent.source.mqtt;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.thimble.agent.net.mqtt.Subscriber;
import dev.thimble.agent.support.Printable;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.Set;

/** Notes the columns of the messages that come during a check. Thread-safe. */
final class ColumnsHeard implements Subscriber {
  private static final int MOST = 30;

  private final Subscriber inbox;
  private final Set<String> names = new LinkedHashSet<>();
  private boolean other;

  ColumnsHeard(Subscriber inbox) {
    this.inbox = inbox;
  }

  @Override
  public synchronized void onMessage(byte[] bytes, int topicLength, int length, boolean retained) {
    try (JsonParser json =
        new JsonFactory().createParser(bytes, topicLength, retained ? 0 : length - topicLength)) {
      JsonToken first = json.nextToken();
      other |= first != null && first != JsonToken.START_OBJECT;
      while (first == JsonToken.START_OBJECT
          && json.nextFieldName() != null
          && names.size() < MOST) {
        names.add(json.currentName());
        json.nextToken();
        json.skipChildren();
      }
    } catch (IOException e) {
      other = true;
    }
    inbox.onMessage(bytes, topicLength, length, retained);
  }

  @Override
  public void onOversize(boolean retained) {
    inbox.onOversize(retained);
  }

  /** What came, to end a sentence that says that no reading did. */
  synchronized String inWords() {
    if (names.isEmpty()) {
      return other ? "; messages came, but none was a JSON object" : "";
    }
    return "; messages came, with the columns " + Printable.of(String.join(", ", names));
  }
}
