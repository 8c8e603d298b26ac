package dev.thimble.agent.source.pi;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.pi4j.boardinfo.util.BoardInfoHelper;
import dev.thimble.agent.source.Live;
import dev.thimble.agent.support.InputException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the real board says on a machine that has no pins. */
class LinuxBoardTest {
  @TempDir Path root;

  @Test
  void missingDevicesAreExplained() {
    Board board = board("aarch64");
    assertAdvice(() -> board.chip(1, 0x76), "raspi-config");
    assertAdvice(() -> line(board), "need a Raspberry Pi");
    Live.write(root.resolve("dev/i2c-20"), "");
    assertAdvice(() -> board.chip(1, 0x76), "only i2c-20");
    Live.write(root.resolve("sys/bus/i2c/devices/20-0076/driver"), "");
    assertAdvice(() -> board.chip(20, 0x76), "a kernel driver owns this chip");
  }

  @Test
  void onArmV6Pi4jIsRefusedBeforeItIsLoaded() {
    Live.write(root.resolve("dev/i2c-1"), "");
    Live.write(root.resolve("dev/gpiochip0"), "");
    Board board = board("armv6l");
    assertAdvice(() -> board.chip(1, 0x76), "needs ARMv7, and this board is armv6l");
    assertAdvice(() -> board.chip(2, 0x76), "iio: or hwmon:");
    assertAdvice(() -> line(board), "needs ARMv7");
    assertAdvice(() -> board.isHeldByAnotherAgent(17), "needs ARMv7");
  }

  @Test
  void aBoardThatPi4jDoesNotKnowIsRefusedOnlyItsPins() {
    assumeFalse(BoardInfoHelper.runningOnRaspberryPi());
    Live.write(root.resolve("dev/i2c-1"), "");
    Live.write(root.resolve("dev/gpiochip0"), "");
    Board board = board("aarch64");
    // It gets as far as the native library, or on ARM as far as this file that is no bus.
    assertThatThrownBy(() -> board.chip(1, 0x76))
        .isInstanceOf(InputException.class)
        .message()
        .containsAnyOf("Pi4J cannot start", "cannot open");
    assertAdvice(() -> line(board), "a Raspberry Pi that Pi4J 2.8 knows");
    assertThatThrownBy(() -> Class.forName("com.pi4j.plugin.mock.Mock"))
        .isInstanceOf(ClassNotFoundException.class);
  }

  private Board board(String machine) {
    return new LinuxBoard(
        root.resolve("dev").toFile(), root.resolve("sys").toFile(), () -> machine);
  }

  private static void line(Board board) {
    board.line(17, Board.Edge.BOTH, Board.Pull.NONE);
  }

  private static void assertAdvice(Runnable opening, String advice) {
    assertThatThrownBy(opening::run)
        .isInstanceOf(InputException.class)
        .hasMessageContaining(advice);
  }
}
