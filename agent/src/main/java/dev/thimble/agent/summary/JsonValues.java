package dev.thimble.agent.summary;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;

/** Reads the value that a parser stands on, or says which key has the wrong kind. */
final class JsonValues {
  private static final long NANOS_PER_SECOND = 1_000_000_000;

  private JsonValues() {}

  static void require(JsonParser json, JsonToken token, String kind) throws IOException {
    if (!json.hasToken(token)) {
      throw wrong(json, kind);
    }
  }

  static String text(JsonParser json) throws IOException {
    require(json, JsonToken.VALUE_STRING, "text");
    return json.getText();
  }

  /** A Long if it is written as one, so that an id keeps all its bits; else a Double. */
  static Number number(JsonParser json) throws IOException {
    if (json.hasToken(JsonToken.VALUE_NUMBER_INT)
        && json.getNumberType() != JsonParser.NumberType.BIG_INTEGER) {
      return json.getLongValue();
    }
    if (json.currentToken() == null || !json.currentToken().isNumeric()) {
      throw wrong(json, "a number");
    }
    return json.getDoubleValue();
  }

  static long whole(JsonParser json) throws IOException {
    Number number = number(json);
    // A pass through a table can turn 5 into 5.0.
    double real = number.doubleValue();
    if (number instanceof Long || (real == Math.rint(real) && Math.abs(real) < 0x1p53)) {
      return number.longValue();
    }
    throw wrong(json, "a whole number below 2^63");
  }

  /** Nanoseconds since the epoch; a time with no zone is read as if it were UTC. */
  static long time(JsonParser json) throws IOException {
    try {
      Instant time = Instant.parse(text(json).replace(' ', 'T') + (isZoned(json) ? "" : "Z"));
      return Math.addExact(
          Math.multiplyExact(time.getEpochSecond(), NANOS_PER_SECOND), time.getNano());
    } catch (DateTimeException | ArithmeticException e) {
      throw wrong(json, "a time such as 2024-05-13T10:17:07Z");
    }
  }

  static boolean isZoned(JsonParser json) throws IOException {
    String text = text(json).replace(' ', 'T');
    return text.endsWith("Z") || text.indexOf('+') > 0 || text.lastIndexOf('-') > text.indexOf('T');
  }

  private static IllegalArgumentException wrong(JsonParser json, String kind) throws IOException {
    String key = json.currentName();
    return new IllegalArgumentException(
        (key == null ? "a value" : "\"" + key + "\"") + " must be " + kind);
  }
}
