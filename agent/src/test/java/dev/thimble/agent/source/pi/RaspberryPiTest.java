package dev.thimble.agent.source.pi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.pi4j.boardinfo.util.BoardInfoHelper;
import com.pi4j.io.gpio.digital.PullResistance;
import com.pi4j.plugin.gpiod.provider.gpio.digital.GpioDDigitalInputProvider;
import com.pi4j.plugin.linuxfs.provider.i2c.LinuxFsI2CProvider;
import dev.thimble.agent.source.Live;
import dev.thimble.agent.support.InputException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the real board says on a machine that is not one. */
class RaspberryPiTest {
  @TempDir Path root;

  @Test
  void missingDevicesAreExplained() {
    assertAdvice(() -> board().chip(1, 0x76), "raspi-config");
    assertAdvice(() -> board().line(17, PullResistance.OFF, 0), "need a Raspberry Pi");
    Live.write(root.resolve("dev/i2c-20"), "");
    assertAdvice(() -> board().chip(1, 0x76), "only i2c-20");
    Live.write(root.resolve("sys/bus/i2c/devices/20-0076/driver"), "");
    assertAdvice(() -> board().chip(20, 0x76), "a kernel driver owns this chip");
  }

  @Test
  void anotherMachineGetsAdviceAndNoMock() {
    assumeFalse(BoardInfoHelper.runningOnRaspberryPi());
    Live.write(root.resolve("dev/i2c-1"), "");
    Live.write(root.resolve("dev/gpiochip0"), "");
    assertAdvice(() -> board().chip(1, 0x76), "needs a Raspberry Pi");
    assertAdvice(() -> board().line(17, PullResistance.OFF, 0), "needs a Raspberry Pi");
    assertThatThrownBy(() -> Class.forName("com.pi4j.plugin.mock.Mock"))
        .isInstanceOf(ClassNotFoundException.class);
  }

  @Test
  void theRealProvidersStartQuietlyWithoutTheJarsLeftOut() {
    assumeFalse(BoardInfoHelper.runningOnRaspberryPi());
    Board board =
        new Pi4jBoard(LinuxFsI2CProvider::newInstance, GpioDDigitalInputProvider::newInstance);
    Runnable opening =
        () -> {
          assertThatThrownBy(() -> board.chip(9999, 0x76)).hasMessageContaining("I2C bus 9999");
          assertThatThrownBy(() -> board.line(17, PullResistance.OFF, 0))
              .hasMessageContaining("No gpio chip");
        };
    assertThat(Live.logOf(opening)).isEmpty();
  }

  private Board board() {
    return new RaspberryPi(root.resolve("dev").toFile(), root.resolve("sys").toFile());
  }

  private static void assertAdvice(Runnable opening, String advice) {
    assertThatThrownBy(opening::run)
        .isInstanceOf(InputException.class)
        .hasMessageContaining(advice);
  }
}
