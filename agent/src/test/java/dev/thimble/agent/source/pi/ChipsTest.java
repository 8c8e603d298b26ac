package dev.thimble.agent.source.pi;

import static dev.thimble.agent.source.Live.await;
import static dev.thimble.agent.source.Live.meanwhile;
import static dev.thimble.agent.source.Live.take;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.source.Live;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.source.pi.SimulatedChip.Bosch;
import dev.thimble.agent.source.pi.SimulatedChip.Converter;
import dev.thimble.agent.source.sensor.PolledSource;
import dev.thimble.agent.source.sensor.Probe;
import dev.thimble.agent.source.sensor.Sensor;
import dev.thimble.agent.support.InputException;
import dev.thimble.core.testing.Allocations;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The I2C drivers, against simulated registers. */
@Timeout(60)
class ChipsTest {
  private final SimulatedBoard board = new SimulatedBoard();

  @Test
  void theBme280GivesTheDataSheetsExample() {
    board.attach(0x76, new Bosch(0x60));
    assertThat(Live.first(bme280("temperature"))).isCloseTo(25.08, within(0.005));
    assertThat(Live.first(bme280("pressure"))).isCloseTo(100653.27, within(0.015));
    assertThat(Live.first(bme280("humidity"))).isCloseTo(55.0, within(0.05));
  }

  @ParameterizedTest
  @CsvSource({
    "313, 50, 30, 30000",
    "-20, 50, 30, 9000",
    "313, -50, 30, 30000",
    "-1, -2048, -30, 2000"
  })
  void humidityCalibrationKeepsItsSigns(int h4, int h5, int h6, int raw) {
    Bosch chip = board.attach(0x76, new Bosch(0x60));
    chip.set(
        0xE3,
        "%02x%02x%02x%02x%02x"
            .formatted(9, h4 >> 4 & 0xFF, (h5 & 15) << 4 | h4 & 15, h5 >> 4 & 0xFF, h6 & 0xFF));
    chip.measures("655ac07eed00%04x".formatted(raw));
    double expected = integerHumidity(raw, 9, h4, h5, h6);
    assertThat(expected).isStrictlyBetween(1.0, 99.0);
    assertThat(Live.first(bme280("humidity"))).isCloseTo(expected, within(0.02));
  }

  /** The data sheet's other formula, in fixed point, at the example's temperature. */
  private static double integerHumidity(long raw, long h3, long h4, long h5, long h6) {
    long x = 128_422 - 76_800;
    long level = ((raw << 14) - (h4 << 20) - h5 * x + 16_384) >> 15;
    long gain =
        (((((x * h6 >> 10) * ((x * h3 >> 11) + 32_768)) >> 10) + 2_097_152) * 362 + 8192) >> 14;
    long y = level * gain;
    return (y - ((((y >> 15) * (y >> 15) >> 7) * 75) >> 4)) / 0x1p22;
  }

  @Test
  void aBmp280HasNoHumidity() {
    board.attach(0x76, new Bosch(0x58));
    assertThat(Live.check(bme280("pressure"))).startsWith("pressure 100653.2").endsWith(" Pa");
    assertFails(bme280("humidity"), "this chip is a BMP280");
  }

  @Test
  void whatIsNotAMeasurementIsRefused() {
    assertFails(bme280("pressure"), "i2cdetect -y 1");
    board.attach(0x76, new Bosch(0x61));
    assertFails(bme280("pressure"), "id is 0x61");
    board.attach(0x76, new Bosch(0x60)).set(0x88, "00".repeat(24));
    assertFails(bme280("pressure"), "calibration is blank");
    board.attach(0x76, new Bosch(0x60)).skipsMeasurements = true;
    assertFails(bme280("temperature"), "skipped the measurement");

    board.attach(0x48, new Bosch(0x60));
    assertFails(ads1115("0"), "not an ADS1115");
  }

  @ParameterizedTest
  @CsvSource({
    "humidity, 655ac07eed007fff, 655ac07eed008000, 655ac07eed008001",
    "temperature, 655ac07ff0007530, 655ac08000007530, 655ac08010007530",
    "pressure, 8010007eed007530, 8000007eed007530, 7ff0007eed007530"
  })
  void oneRawValueThatEqualsTheMarkOfASkipIsAReading(
      String quantity, String below, String mark, String above) {
    Bosch chip = board.attach(0x76, new Bosch(0x60));
    List<Double> values = new ArrayList<>();
    for (String raw : List.of(below, mark, above)) {
      chip.measures(raw);
      values.add(board.sensors.bme280("1/0x76/" + quantity).newProbe().read());
    }
    assertThat(values.get(1)).isStrictlyBetween(values.get(0), values.get(2));
  }

  @ParameterizedTest
  @CsvSource({
    "0000000000000000, humidity, only zeros or only ones",
    "ffffffffffffffff, temperature, only zeros or only ones",
    "655ac00000007530, temperature, outside the chip's range of -40 to 85",
    "655ac0fffff07530, humidity, outside the chip's range of -40 to 85",
    "0000007eed007530, pressure, outside the chip's range of 30000 to 110000",
    "fffff07eed007530, pressure, outside the chip's range of 30000 to 110000"
  })
  void dataThatTheChipCannotMeasureIsAFailure(String raw, String quantity, String cause) {
    board.attach(0x76, new Bosch(0x60)).measures(raw);
    assertFails(bme280(quantity), cause);
  }

  @Test
  void chipsKnowTheirUnits() {
    assertThat(List.of(bme280("temperature"), bme280("pressure"), bme280("humidity"), ads1115("0")))
        .extracting(source -> source.shape().unit())
        .containsExactly("°C", "Pa", "%", "V");
  }

  @Test
  void aChipThatIsSwappedIsCalibratedAnew() throws Exception {
    Bosch first = board.attach(0x76, new Bosch(0x60));
    try (EventReader reader = bme280("temperature").open()) {
      assertThat(take(reader, 1)).containsExactly(25.082);
      first.unplugged = true;
      CompletableFuture<List<Double>> values = meanwhile(() -> take(reader, 1));
      await(() -> reader.skipped() > 2);
      assertThat(reader.firstSkipped()).contains("remote I/O error");
      Bosch second = new Bosch(0x60);
      // With dig_T1 at a sixteenth of the raw value, the temperature is 0.
      second.set(0x88, "ed7e");
      board.attach(0x76, second);
      assertThat(values.get()).containsExactly(0.0);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0, 2.048, c383",
    "3, 0.000125, f383",
    "0-1, -1.252, 8383",
    "2/0.256, 0.1, eb83",
    "1/6.144, 3.3, d183"
  })
  void theAds1115ConvertsTheChosenInput(String input, double volts, String config) {
    Converter chip = board.attach(0x48, new Converter(2.048, 3.3, 0.1, 0.000125));
    assertThat(Live.first(ads1115(input))).isEqualTo(volts);
    assertThat(Integer.toHexString(chip.lastStart)).isEqualTo(config);
  }

  @Test
  void streamsThatShareAChipOrABusKeepTheirOwnValues() throws Exception {
    board.attach(0x48, new Converter(0, 1, 2, 3));
    board.attach(0x76, new Bosch(0x60));
    List<LiveSource> sources =
        List.of(
            ads1115("0"),
            ads1115("1"),
            ads1115("2"),
            ads1115("3"),
            bme280("temperature"),
            bme280("temperature"));
    List<CompletableFuture<List<Double>>> results = new ArrayList<>();
    for (LiveSource source : sources) {
      results.add(
          meanwhile(
              () -> {
                try (EventReader reader = source.open()) {
                  List<Double> values = take(reader, 10);
                  assertThat(reader.firstSkipped()).isNull();
                  return values;
                }
              }));
    }
    for (int i = 0; i < sources.size(); i++) {
      assertThat(results.get(i).get()).containsOnly(i < 4 ? i : 25.082);
    }
  }

  @Test
  void theDriversAllocateNothing() {
    board.attach(0x48, new Converter(0, 1, 2, 3));
    board.attach(0x76, new Bosch(0x60));
    for (Sensor sensor :
        List.of(board.sensors.ads1115("1/0x48/1"), board.sensors.bme280("1/0x76/humidity"))) {
      Probe probe = sensor.newProbe();
      assertThat(Allocations.inSteadyState(probe::read)).isZero();
    }
  }

  private static void assertFails(LiveSource source, String cause) {
    assertThatThrownBy(() -> Live.check(source))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }

  private LiveSource bme280(String quantity) {
    return new PolledSource("bme280", board.sensors.bme280("1/0x76/" + quantity), Live.MILLISECOND);
  }

  private LiveSource ads1115(String input) {
    return new PolledSource("ads1115", board.sensors.ads1115("1/0x48/" + input), Live.MILLISECOND);
  }
}
