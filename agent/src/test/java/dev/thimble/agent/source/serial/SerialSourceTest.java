package dev.thimble.agent.source.serial;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.source.Live;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.testing.Pty;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A real pseudo-terminal as the port. Needs Linux and socat. */
@Tag("system")
@Timeout(120)
class SerialSourceTest {
  @TempDir Path folder;

  @Test
  void eachOpeningSetsThePortRawAtItsSpeed() throws Exception {
    LiveSource source = source("baud = 115200");
    for (int plug = 0; plug < 2; plug++) {
      Pty port = new Pty(link());
      assertThat(port.settings()).contains("icanon", "echo").doesNotContain("115200");
      try (port;
          EventReader reader = open(source, port, "\r\n21.5\r\n22.5\r\n")) {
        assertThat(Live.take(reader, 2)).containsExactly(21.5, 22.5);
        assertThat(port.settings())
            .contains("115200", "-icanon", "-isig", "-ixon", "-icrnl", "clocal");
        port.send("23.5\r\n2");
        assertThat(Live.take(reader, 1)).containsExactly(23.5);
        assertThat(port.echoed()).isZero();
        port.close();
        assertThatThrownBy(reader::next).hasMessage(link() + " was unplugged, or hung up");
      }
      assertThatThrownBy(source::open).hasMessageContaining("no such port");
    }
  }

  @Test
  void anUnplugBeforeTheFirstLineIsNamed() throws Exception {
    Pty port = new Pty(link());
    CompletableFuture<Double> first = Live.meanwhile(() -> Live.first(source("column = 'temp'")));
    port.awaitReader(ProcessHandle.current());
    port.close();
    assertThatThrownBy(first::get).hasMessageContaining("was unplugged");
  }

  @Test
  void linesMayBeJsonWithColumnsAndKeys() throws Exception {
    String line = "{\"id\":\"a\",\"temp\":21.5,\"hum\":55}\n";
    try (Pty port = new Pty(link());
        EventReader reader =
            open(source("column = ['hum', 'temp']\nper = 'id'"), port, "\n" + line + line)) {
      assertThat(Live.take(reader, 1)).containsExactly(55.0);
      reader.select(1);
      assertThat(reader.value()).isEqualTo(21.5);
      assertThat(port.settings()).contains("9600");
    }
  }

  @Test
  void aSilentPortFailsAfterItsTimeout() throws Exception {
    try (Pty port = new Pty(link())) {
      assertThatThrownBy(() -> Live.first(source("timeout = '200ms'")))
          .hasMessage(link() + " sent nothing for 0.2 s");
    }
  }

  @Test
  void closingEndsTheReaderQuietly() throws Exception {
    try (Pty port = new Pty(link())) {
      EventReader reader = open(source(""), port, "\n1\n");
      Live.take(reader, 1);
      CompletableFuture<Boolean> next = Live.meanwhile(reader::next);
      reader.close();
      assertThat(next.get()).isFalse();
    }
  }

  @Test
  void checkSaysWhatItFoundOrWhatToFix() throws Exception {
    assertThatThrownBy(() -> Live.check(source(""))).hasMessageContaining("no such port");
    try (Pty port = new Pty(link())) {
      assertThat(Live.check(source("")))
          .isEqualTo("9600 baud; no record within 8 s; it has sent nothing");
    }
    Live.write(link(), "1\n");
    assertThatThrownBy(() -> Live.check(source(""))).hasMessageContaining("is not a serial port");
    assertThatThrownBy(() -> source("baud = 9601")).hasMessageContaining("not a standard speed");
  }

  @ParameterizedTest
  @ValueSource(strings = {"\0\30\0\30x", "\0\0\0"})
  void checkBlamesTheSpeedForNoise(String noise) throws Exception {
    try (Pty port = new Pty(link())) {
      CompletableFuture<String> check = Live.meanwhile(() -> Live.check(source("")));
      port.awaitReader(ProcessHandle.current());
      port.send(noise.repeat(20));
      assertThatThrownBy(check::get)
          .hasMessageEndingWith("sends noise at 9600 baud; set baud to the device's speed");
    }
  }

  private static EventReader open(LiveSource source, Pty port, String first) throws Exception {
    CompletableFuture<EventReader> opening = Live.meanwhile(source::open);
    port.awaitReader(ProcessHandle.current());
    port.send(first);
    return opening.get();
  }

  private Path link() {
    return folder.resolve("port");
  }

  private LiveSource source(String keys) {
    return Live.source("serial:" + link(), keys);
  }
}
