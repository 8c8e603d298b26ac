package dev.thimble.agent.config;

import static dev.thimble.agent.source.Live.meanwhile;
import static dev.thimble.agent.source.Live.take;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.source.Live;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.source.PipeSource;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.UsageException;
import java.io.ByteArrayInputStream;
import java.io.PipedInputStream;
import java.io.PipedOutputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The settings of every kind of source, and standard input. */
@Timeout(60)
class SourceCatalogTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "termal:cpu | the nearest is thermal",
        "/var/log/a.csv | the nearest is file:/var/log/a.csv",
        "thermal | the form of thermal:cpu-thermal",
        "file: | the form of file:",
        "stdin:x | the form of stdin",
        "hwmon:nvme | as in hwmon:cpu_thermal/temp1",
        "hwmon:nvme/temp1_input | such as temp1",
        "iio:adc/in_voltage0_raw | write voltage0",
        "kernel:mem0ry | the nearest is memory",
        "packets:eth0/fast | as in eth0 or eth0/busy",
        "gpio:P17 | BCM line number",
        "gpio:17/pullup | the nearest is pull-up",
        "gpio:17/rising/falling | one edge and one pull",
        "bme280:1/76/pressure | 0x76 or 0x77",
        "bme280:1/0x76 | as in bme280:1/0x76/temperature",
        "bme280:1/0x76/presure | the nearest is pressure",
        "ads1115:1/0x48/4 | no input",
        "ads1115:1/0x48/0/4.09 | the nearest is 4.096"
      })
  void aBadSourceIsExplained(String source, String explanation) {
    SettingException fault = assertThrows(SettingException.class, () -> Live.source(source, ""));
    assertThat(fault.key()).isEqualTo("source");
    assertThat(fault.problem()).contains(explanation);
  }

  @ParameterizedTest
  @CsvSource({
    "w1:28-01, every",
    "kernel:load, every",
    "bmp280:1/0x77/pressure, every",
    "ads1115:1/0x48/0-1/0.256, every",
    "gpio:17/falling/pull-up, debounce",
    "packets:eth0, filter snap_length column weight",
    "stdin, column missing weight change delimiter decimal encoding date_order time_column time_unit header",
    "file:a.csv, column missing weight change delimiter decimal encoding date_order time_column time_unit header"
  })
  void aKeyIsUsedOrRefused(String source, String used) {
    Map<String, String> values =
        new HashMap<>(
            Map.of("every", "1s", "debounce", "1ms", "filter", "udp", "snap_length", "100"));
    values.putAll(
        Map.of(
            "column",
            "length",
            "missing",
            "x",
            "weight",
            "length",
            "change",
            "c",
            "delimiter",
            ";"));
    values.putAll(
        Map.of(
            "decimal",
            "comma",
            "encoding",
            "utf-8",
            "date_order",
            "dmy",
            "time_column",
            "t",
            "time_unit",
            "s",
            "header",
            "none"));
    values.forEach(
        (key, value) -> {
          String toml = key + " = '" + value + "'";
          if (List.of(used.split(" ")).contains(key)) {
            assertThat(Live.source(source, toml).isFinite()).isEqualTo(source.equals("stdin"));
          } else {
            assertThat(refusal(source, toml)).contains("no key \"" + key + "\"");
          }
        });
  }

  @ParameterizedTest
  @CsvSource({
    "kernel:load, every, 0",
    "gpio:4, debounce, -1",
    "packets:eth0, snap_length, 0",
    "packets:eth0, snap_length, 262145",
    "packets:eth0, column, 0",
    "packets:eth0, weight, 0"
  })
  void aBadValueNamesItsKey(String source, String key, long number) {
    assertThat(refusal(source, key + " = " + number)).contains(key + ": ");
  }

  @Test
  void standardInputIsReadToItsEnd() {
    String text = IntStream.range(0, 100_000).mapToObj(i -> i + "\n").collect(Collectors.joining());
    LiveSource source =
        new PipeSource(
            new ByteArrayInputStream(text.getBytes(UTF_8)), "stdin", ReadOptions.DEFAULTS);
    try (EventReader reader = source.open()) {
      assertThat(take(reader, 100_000))
          .isEqualTo(IntStream.range(0, 100_000).asDoubleStream().boxed().toList());
      assertThat(reader.next()).isFalse();
    }
  }

  @Test
  void closingEndsAWaitOnASilentPipeAndTakesNoHalfLine() throws Exception {
    try (PipedOutputStream writer = new PipedOutputStream()) {
      PipedInputStream pipe = new PipedInputStream(writer);
      writer.write("21\n2".getBytes(UTF_8));
      EventReader reader = new PipeSource(pipe, "stdin", ReadOptions.DEFAULTS).open();
      assertThat(take(reader, 1)).containsExactly(21.0);
      CompletableFuture<Boolean> next = meanwhile(reader::next);
      reader.close();
      assertThat(next.get()).isFalse();
    }
  }

  private static String refusal(String source, String toml) {
    return assertThrows(UsageException.class, () -> Live.source(source, toml)).getMessage();
  }
}
