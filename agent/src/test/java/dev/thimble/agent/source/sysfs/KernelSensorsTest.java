package dev.thimble.agent.source.sysfs;

import static dev.thimble.agent.source.Live.await;
import static dev.thimble.agent.source.Live.meanwhile;
import static dev.thimble.agent.source.Live.take;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.thimble.agent.config.SourceCatalog;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.source.Live;
import dev.thimble.agent.source.sensor.Probe;
import dev.thimble.agent.support.InputException;
import dev.thimble.core.testing.Allocations;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The kernel's sensors, in a made-up sysfs tree. */
@Timeout(60)
class KernelSensorsTest {
  private static final String SOIL = "28-0316a2794dff";

  @TempDir Path sysfs;

  @ParameterizedTest
  @CsvSource({
    "temp1, temp1_input, -10125, -10.125",
    "in0, in0_input, 3312, 3.312",
    "curr1, curr1_input, 250, 0.25",
    "power1, power1_input, 1500000, 1.5",
    "power1, power1_average, 2000000, 2",
    "fan12, fan12_input, 3200, 3200",
    "humidity1, humidity1_input, 55100, 55.1"
  })
  void hwmonGivesPlainUnits(String channel, String file, String text, double value) {
    device("class/hwmon/hwmon3", "name=chip", file + "=" + text);
    assertThat(read("hwmon:chip/" + channel)).isEqualTo(value);
  }

  @ParameterizedTest
  @CsvSource({
    "temp, in_temp_input=25080 in_temp_raw=1, 25.08",
    "pressure, in_pressure_input=100.653270000, 100653.27",
    "humidity, in_humidityrelative_input=55000, 55",
    "humidityrelative, in_humidityrelative_input=55000, 55",
    "voltage0, in_voltage0_raw=1024 in_voltage0_scale=2.000000000 in_voltage_scale=9, 2.048",
    "voltage1, in_voltage1_raw=1000 in_voltage_scale=0.805664062, 0.805664062",
    "voltage0-voltage1, in_voltage0-voltage1_raw=-8 in_voltage-voltage_scale=0.125, -0.001",
    "temp, in_temp_raw=26000 in_temp_offset=-16852 in_temp_scale=2.5, 22.87",
    "accel_x, in_accel_x_raw=100 in_accel_scale=0.0981, 9.81",
    "illuminance, in_illuminance_raw=40, 40"
  })
  void iioAppliesOffsetAndScale(String channel, String files, double value) {
    device("bus/iio/devices/iio:device0", ("name=dht11@4 " + files).split(" "));
    assertThat(read("iio:dht11@4/" + channel)).isEqualTo(value);
  }

  @ParameterizedTest
  @CsvSource({
    "72 01 4b 46 7f ff 0e 10 57, 23125, 23.125",
    "5e ff 4b 46 7f ff 02 10 b6, -10125, -10.125",
    "50 05 4b 46 7f ff 10 10 bd, 85000, 85"
  })
  void oneWireReadsSoundScratchpads(String scratchpad, int milli, double value) {
    thermometer(scratchpad, "YES", milli);
    assertThat(read("w1:28-0316A2794DFF")).isEqualTo(value);
  }

  @ParameterizedTest
  @CsvSource({
    "50 05 4b 46 7f ff 0c 10 1c, YES, 85000, power-on value",
    "72 01 4b 46 7f ff 0e 10 58, NO, 23125, checksum",
    "00 00 00 00 00 00 00 00 00, YES, 0, only zeros",
    "ff 07 4b 46 7f ff 01 10 2f, YES, 127937, conversion failed",
    "72 01 4b, YES, 23125, holds no reading"
  })
  void aBrownOutAndItsLikeCountAsSkipped(String scratchpad, String crc, int milli, String cause)
      throws Exception {
    thermometer(scratchpad, crc, milli);
    try (EventReader reader = Live.sensor("w1:" + SOIL, sysfs).open()) {
      CompletableFuture<List<Double>> values = meanwhile(() -> take(reader, 1));
      await(() -> reader.skipped() >= 3);
      assertThat(reader.firstSkipped()).contains(cause);
      thermometer("72 01 4b 46 7f ff 0e 10 57", "YES", 23125);
      assertThat(values.get()).containsExactly(23.125);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\n", "N/A\n", "12x\n", "1 2\n", "-\n", "1.2.3\n", "\u001b[2J"})
  void whatIsNotOneNumberIsNoReading(String text) {
    device("class/thermal/thermal_zone0", "type=cpu");
    Live.write(sysfs.resolve("class/thermal/thermal_zone0/temp"), text);
    assertThat(failure("thermal:cpu"))
        .containsAnyOf("is empty", "holds no reading")
        .doesNotContain("\u001b");
  }

  @Test
  void anIioChannelWithNoScaleGivesCountsWithNoUnit() throws IOException {
    assertThat(Live.sensor("iio:adc/voltage0", sysfs).shape().unit()).isNull();
    Path adc = device("bus/iio/devices/iio:device0", "name=adc", "in_voltage0_raw=4095");
    assertThat(Live.check(Live.sensor("iio:adc/voltage0", sysfs))).isEqualTo("voltage 4095");
    // A file that is there and cannot be read.
    Path scale = Files.createDirectory(adc.resolve("in_voltage_scale"));
    assertThat(read("iio:adc/voltage0")).isEqualTo(4095);
    assertThat(Live.sensor("iio:adc/voltage0", sysfs).shape().unit()).isNull();
    Files.delete(scale);
    Live.write(scale, "0.5\n");
    assertThat(Live.sensor("iio:adc/voltage0", sysfs).shape().unit()).isEqualTo("V");
  }

  @ParameterizedTest
  @CsvSource({
    "thermal:cpu, °C",
    "w1:" + SOIL + ", °C",
    "hwmon:chip/fan1, rpm",
    "iio:bme280/pressure, Pa",
    "kernel:memory, %",
    "kernel:load,"
  })
  void aSensorKnowsItsUnitBeforeItIsPluggedIn(String source, String unit) {
    assertThat(Live.sensor(source, sysfs).shape().unit()).isEqualTo(unit);
  }

  @Test
  void discoveryPassesOverTheMonitorsThatRepeatASensor() {
    device("class/thermal/thermal_zone0", "type=cpu-thermal", "temp=48000");
    device("class/hwmon/hwmon0", "name=cpu_thermal", "temp1_input=48000");
    thermometer("72 01 4b 46 7f ff 0e 10 57", "YES", 23125);
    device("class/hwmon/hwmon1", "name=w1_slave_temp", "temp1_input=85000");
    device("class/hwmon/hwmon2", "name=w1_slave_temp", "temp1_input=85000");
    assertThat(SourceCatalog.discover(sysfs).values())
        .containsExactly("thermal:cpu-thermal", "w1:" + SOIL);
    assertThat(read("hwmon:cpu_thermal/temp1")).isEqualTo(48);
  }

  @Test
  void aFaultThatTheChipReportsIsNoReading() {
    device("class/hwmon/hwmon0", "name=lm90", "temp2_input=127000", "temp2_fault=1");
    assertThat(failure("hwmon:lm90/temp2")).contains("reports a fault");
  }

  @Test
  void aDeviceIsFoundByNameAfterRenumbering() throws IOException {
    Path first = device("class/hwmon/hwmon0", "name=cpu", "temp1_input=40000");
    Path second = device("class/hwmon/hwmon1", "name=disk", "temp1_input=30000");
    try (EventReader reader = Live.sensor("hwmon:cpu/temp1", sysfs).open()) {
      assertThat(take(reader, 1)).containsExactly(40.0);
      Files.move(first, first.resolveSibling("hwmon7"));
      Files.move(second, first);
      assertThat(take(reader, 3)).containsOnly(40.0);
      assertThat(read("hwmon:cpu/temp1")).isEqualTo(40);
      assertThat(reader.skipped()).isZero();
    }
  }

  @Test
  void anAbsentSensorOpensAndIsReadOncePluggedIn() throws Exception {
    try (EventReader reader = Live.sensor("thermal:cpu", sysfs).open()) {
      for (int zone = 0; zone < 2; zone++) {
        long before = reader.skipped();
        CompletableFuture<List<Double>> values = meanwhile(() -> take(reader, 1));
        await(() -> reader.skipped() > before + 2);
        Path device =
            device("class/thermal/thermal_zone" + zone, "type=cpu", "temp=4" + zone + "000");
        assertThat(values.get()).containsExactly(40.0 + zone);
        Files.move(device, sysfs.resolve("unplugged" + zone));
      }
    }
  }

  @Test
  void devicesOfOneNameAreToldApartByWhereTheyAreAttached() throws IOException {
    for (int i = 0; i < 2; i++) {
      Path client = Files.createDirectories(sysfs.resolve("devices/i2c-1/1-004" + (9 - i)));
      Path monitor = device("class/hwmon/hwmon" + i, "name=lm75", "temp1_input=2" + i + "000");
      Files.createSymbolicLink(monitor.resolve("device"), client);
      Path adc = device(client + "/iio:device" + i, "name=adc", "in_voltage0_input=" + i + "000");
      Path links = Files.createDirectories(sysfs.resolve("bus/iio/devices"));
      Files.createSymbolicLink(links.resolve(adc.getFileName()), adc);
      device("class/thermal/thermal_zone" + i, "type=acpitz", "temp=3" + i + "000");
    }
    Map<String, Double> expected =
        Map.of(
            "hwmon:lm75@1-0049/temp1",
            20.0,
            "hwmon:lm75@1-0048/temp1",
            21.0,
            "iio:adc@1-0049/voltage0",
            0.0,
            "iio:adc@1-0048/voltage0",
            1.0,
            "thermal:acpitz@thermal_zone0",
            30.0,
            "thermal:acpitz@thermal_zone1",
            31.0);
    assertThat(SourceCatalog.discover(sysfs).values()).hasSameElementsAs(expected.keySet());
    expected.forEach((source, value) -> assertThat(read(source)).isEqualTo(value));
    assertThat(failure("hwmon:lm75/temp1")).contains("2 devices", "hwmon:lm75@1-0048/temp1");
  }

  @Test
  void checkSaysWhatItReadOrWhatExists() {
    assertThat(failure("w1:" + SOIL)).contains("dtoverlay=w1-gpio");
    device("class/hwmon/hwmon0", "name=cpu_thermal", "temp1_input=48312", "temp1_crit=90000");
    device("class/hwmon/hwmon1", "name=pwmfan", "fan1_input=3000", "pwm1=75");
    assertThat(Live.check(Live.sensor("hwmon:cpu_thermal/temp1", sysfs)))
        .isEqualTo("temperature 48.312 °C");
    assertThat(failure("hwmon:cpu-thermal/temp1"))
        .endsWith(
            "the nearest is hwmon:cpu_thermal/temp1, of hwmon:cpu_thermal/temp1, hwmon:pwmfan/fan1");
  }

  @Test
  void discoveryNamesEverySensorAndNothingElse() {
    device("class/thermal/thermal_zone0", "type=cpu-thermal", "temp=1");
    device("class/thermal/cooling_device0", "type=pwm-fan");
    device("class/hwmon/hwmon0", "name=rpi_volt", "in0_lcrit_alarm=0");
    device("class/hwmon/hwmon1", "name=cpu", "temp1_input=1");
    device("bus/iio/devices/iio:device0", "name=cpu", "in_temp1_input=1");
    device("bus/w1/devices/w1_bus_master1", "w1_master_slave_count=1");
    thermometer("72 01 4b 46 7f ff 0e 10 57", "YES", 23125);
    assertThat(SourceCatalog.discover(sysfs))
        .isEqualTo(
            Map.of(
                "cpu-thermal",
                "thermal:cpu-thermal",
                "cpu-temp1",
                "hwmon:cpu/temp1",
                "cpu-temp1-2",
                "iio:cpu/temp1",
                SOIL,
                "w1:" + SOIL));
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void withoutSensorsTheRealCountersAreRead() {
    assertThat(SourceCatalog.discover(sysfs).keySet()).containsExactly("cpu", "load", "memory");
    assertThat(read("kernel:cpu")).isBetween(0.0, 100.0);
    assertThat(read("kernel:memory")).isStrictlyBetween(0.0, 100.0);
    assertThat(read("kernel:load")).isNotNegative();
  }

  @Test
  void countersAreSharesOfTheWhole() {
    device(
        "proc",
        "loadavg=0.52 0.58 0.59 1/257 30",
        "meminfo=MemTotal: 4000 kB\nMemFree: 1 kB\nMemAvailable:  3000 kB");
    assertThat(counter("load").read()).isEqualTo(0.52);
    assertThat(counter("memory").read()).isEqualTo(25);
    device("proc", "stat=cpu  100 0 100 5000 50 0 0 0 7 0");
    Probe cpu = counter("cpu");
    assertThatThrownBy(cpu::read).hasMessageContaining("stands still");
    device("proc", "stat=cpu  110 5 105 5060 60 4 3 3 9 0");
    assertThat(cpu.read()).isEqualTo(30);
    cpu.disconnect();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "thermal:cpu",
        "hwmon:chip/temp1",
        "iio:adc/voltage0",
        "w1:" + SOIL,
        "kernel:memory"
      })
  @EnabledOnOs(OS.LINUX)
  void neitherThreadAllocatesForAReading(String source) {
    device("class/thermal/thermal_zone0", "type=cpu", "temp=48312");
    device("class/hwmon/hwmon0", "name=chip", "temp1_input=1", "temp1_fault=0");
    device("bus/iio/devices/iio:device0", "name=adc", "in_voltage0_raw=7", "in_voltage_scale=0.5");
    thermometer("72 01 4b 46 7f ff 0e 10 57", "YES", 23125);
    String[] parts = source.split(":");
    Probe probe = KernelSensors.of(parts[0], parts[1], sysfs.toFile()).newProbe();
    try (EventReader reader = Live.sensor(source, sysfs).open()) {
      Runnable readings =
          () -> {
            for (int i = 0; i < 50; i++) {
              if (!reader.next() || Math.abs(probe.read() - reader.value()) > 50) {
                throw new AssertionError("the two ways to read differ");
              }
            }
          };
      assertThat(Allocations.inSteadyState(readings)).isZero();
    } finally {
      probe.disconnect();
    }
  }

  private Probe counter(String name) {
    return Counters.sensor(name, sysfs.resolve("proc").toFile()).newProbe();
  }

  private double read(String source) {
    Live.check(Live.sensor(source, sysfs));
    return Live.first(Live.sensor(source, sysfs));
  }

  private String failure(String source) {
    return assertThrows(InputException.class, () -> Live.check(Live.sensor(source, sysfs)))
        .getMessage();
  }

  private void thermometer(String scratchpad, String crc, int milli) {
    device(
        "bus/w1/devices/" + SOIL,
        "w1_slave=" + scratchpad + " : crc=57 " + crc + "\n" + scratchpad + " t=" + milli);
  }

  /** Makes a folder with files given as {@code name=content}. */
  private Path device(String folder, String... files) {
    for (String file : files) {
      String[] parts = file.split("=", 2);
      Live.write(sysfs.resolve(folder).resolve(parts[0]), parts[1] + "\n");
    }
    return sysfs.resolve(folder);
  }
}
