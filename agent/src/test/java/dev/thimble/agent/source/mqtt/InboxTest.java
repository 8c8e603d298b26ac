package dev.thimble.agent.source.mqtt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.support.InputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;

class InboxTest {
  private final Inbox inbox = new Inbox();

  @Test
  void aFloodIsCountedAndWhatFitsStaysWholeAndInOrder() throws IOException {
    int sent = 0;
    int read = 0;
    for (int round = 0; round < 3; round++) {
      int first = sent;
      long before = inbox.dropped();
      while (inbox.dropped() < before + 10) {
        offer("t/" + sent, "%100d".formatted(sent++), false);
      }
      for (int number = first; number < sent - 10; number++, read++) {
        assertThat(text(inbox.next()).trim()).isEqualTo("" + number);
        assertThat(text(inbox.topic())).isEqualTo("t/" + number);
      }
    }
    inbox.close();
    assertThat(inbox.next()).isNull();
    assertThat(read + inbox.dropped()).isEqualTo(sent);
  }

  @Test
  void aLossComesAfterTheMessagesThatArrivedAndRetainedOnesNever() throws IOException {
    offer("t", "1", true);
    offer("t", "", false);
    offer("t", "2", false);
    inbox.fail(new InputException("lost"));
    assertThat(text(inbox.next())).isEqualTo("2");
    assertThatThrownBy(inbox::next).hasMessage("lost");
  }

  private void offer(String topic, String payload, boolean retained) {
    byte[] bytes = (topic + payload).getBytes(StandardCharsets.UTF_8);
    inbox.onMessage(bytes, topic.length(), bytes.length, retained);
  }

  private static String text(ByteBuffer bytes) {
    return StandardCharsets.UTF_8.decode(bytes).toString();
  }
}
