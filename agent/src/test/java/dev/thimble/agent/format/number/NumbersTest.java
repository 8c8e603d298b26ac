package dev.thimble.agent.format.number;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.math.BigDecimal;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NumbersTest {
  private final NumberField field = new NumberField('.', false);
  private final SplittableRandom random = new SplittableRandom(1);

  private boolean parse(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    return field.parse(bytes, 0, bytes.length);
  }

  private void assertAsTheJdk(String text) {
    assertTrue(parse(text), text);
    assertEquals(Double.parseDouble(text) + 0.0, field.number().value(), text);
  }

  @Test
  void roundsAsTheJdkDoes() {
    List.of(
            "4.9e-324",
            "2.4e-324",
            "2.2250738585072011e-308",
            "1.7976931348623159e308",
            "-0.0",
            "9007199254740993",
            "1e23")
        .forEach(this::assertAsTheJdk);
    for (int i = 0; i < 100_000; i++) {
      assertAsTheJdk((random.nextLong() >> random.nextInt(64)) + "e" + random.nextInt(-345, 310));
      assertAsTheJdk(Double.toString(random.nextDouble(-1000, 1000)));
    }
    for (int i = 0; i < 2000; i++) {
      double low = Math.scalb(random.nextDouble(), random.nextInt(-40, 80));
      BigDecimal half = new BigDecimal(Math.ulp(low) / 2);
      assertAsTheJdk(new BigDecimal(low).add(half).toPlainString());
    }
  }

  @Test
  void theShortParserAgreesWithTheGeneralOne() {
    Decimal general = new Decimal();
    byte[] bytes = new byte[16];
    for (int i = 0; i < 500_000; i++) {
      random.nextBytes(bytes);
      int length = random.nextInt(9);
      for (int at = 0; at < length; at++) {
        bytes[at] = (byte) "0123456789012345678900..--/:,".charAt(random.nextInt(29));
      }
      double expected = general.parse(bytes, 0, length, '.') ? general.value() : Double.NaN;
      assertEquals(expected, ShortDecimal.parse(bytes, 0, length, '.'));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "+5|5",
        ".5|0.5",
        "1,234.5|1234.5",
        "1.234,5|1234.5",
        "1 234,5|1234.5",
        "1’234.5|1234.5",
        "(2.5)|-2.5",
        "2.5-|-2.5",
        "−3|-3"
      })
  void readsNumbersAsPeopleWriteThem(String text, double value) {
    assertTrue(parse(text));
    assertEquals(value, field.number().value());
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "-", ".", "1e", "1.2.3", "10.0.0.1", "1 2", "0x10", "--1", "1-2"})
  void refusesWhatIsNoNumber(String text) {
    assertFalse(parse(text));
  }

  @Test
  void knowsWhichNumbersALongHolds() {
    for (String text : List.of("9223372036854775807", "-9223372036854775808", "1.50e1", "3.000")) {
      assertTrue(parse(text) && field.number().isWhole(), text);
      assertEquals(new BigDecimal(text).longValueExact(), field.number().scaled(0));
    }
    for (String text : List.of("9223372036854775808", "1e19", "1.0000000000000000001", "1e-400")) {
      assertFalse(parse(text) && field.number().isWhole(), text);
    }
  }
}
