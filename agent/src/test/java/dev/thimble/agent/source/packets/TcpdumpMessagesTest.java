package dev.thimble.agent.source.packets;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import org.junit.jupiter.api.Test;

/** What tcpdump writes to standard error. */
class TcpdumpMessagesTest {
  @Test
  void countsComeOnOneLineOrAtTheEndOnThree() {
    String greeting =
        "tcpdump: listening on eth0, link-type EN10MB (Ethernet), snapshot length 128 bytes\n";
    String asked =
        "tcpdump: 9 packets captured, 10 packets received by filter, 1 packet dropped by kernel, 7 packets dropped by interface\n";
    assertThat(read(greeting + asked).dropped()).isEqualTo(1);
    TcpdumpMessages all =
        read(
            greeting
                + asked
                + "tcpdump: pcap_loop: The interface disappeared\n20 packets captured\n"
                + "50 packets received by filter\n30 packets dropped by kernel\n");
    assertThat(all.isListening()).isTrue();
    assertThat(all.dropped()).isEqualTo(30);
    assertThat(all.last()).isEqualTo("tcpdump: pcap_loop: The interface disappeared");
  }

  @Test
  void theCountOutgrowsThirtyTwoBits() {
    assertThat(
            read("4294967290 packets dropped by kernel\n4 packets dropped by kernel\n").dropped())
        .isEqualTo(4_294_967_300L);
  }

  @Test
  void otherWordsAreKeptOnOneLineWithinABound() {
    TcpdumpMessages messages =
        read("x".repeat(5000) + "\n" + "noise\n".repeat(500) + "no\u001bsuch\n(device)");
    assertThat(messages.isListening()).isFalse();
    assertThat(messages.last()).endsWith("no such (device)").hasSizeLessThan(1000);
  }

  private static TcpdumpMessages read(String text) {
    TcpdumpMessages messages = new TcpdumpMessages();
    messages.read(new ByteArrayInputStream(text.getBytes(UTF_8)));
    return messages;
  }
}
