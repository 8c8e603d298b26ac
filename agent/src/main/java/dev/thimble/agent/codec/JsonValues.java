package dev.thimble.agent.codec;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.thimble.core.estimate.Bounded;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the value that a parser stands on, or says which key has the wrong kind. */
public final class JsonValues {
  private static final long NANOS_PER_SECOND = 1_000_000_000;

  private JsonValues() {}

  public static void require(JsonParser json, JsonToken token, String kind) throws IOException {
    if (!json.hasToken(token)) {
      throw wrong(json, kind);
    }
  }

  /** Enters an object, and moves to the first value that is not null. Returns its key, if any. */
  public static @Nullable String firstKey(JsonParser json) throws IOException {
    require(json, JsonToken.START_OBJECT, "an object");
    return nextKey(json);
  }

  /** Moves to the next value that is not null. Returns its key, or null at the object's end. */
  public static @Nullable String nextKey(JsonParser json) throws IOException {
    String key = json.nextFieldName();
    while (key != null && json.nextToken() == JsonToken.VALUE_NULL) {
      key = json.nextFieldName();
    }
    return key;
  }

  /** An estimate with its bounds, or null if it lacks any of the three. */
  public static @Nullable Bounded bounds(JsonParser json) throws IOException {
    double[] parts = {Double.NaN, Double.NaN, Double.NaN};
    for (String key = firstKey(json); key != null; key = nextKey(json)) {
      int part = List.of("estimate", "low", "high").indexOf(key);
      if (part < 0) {
        json.skipChildren();
      } else {
        parts[part] = number(json).doubleValue();
      }
    }
    return parts[1] <= parts[0] && parts[0] <= parts[2]
        ? new Bounded(parts[0], parts[1], parts[2])
        : null;
  }

  public static String text(JsonParser json) throws IOException {
    require(json, JsonToken.VALUE_STRING, "text");
    return json.getText();
  }

  /** A Long if it is written as one, so that an id keeps all its bits; else a Double. */
  public static Number number(JsonParser json) throws IOException {
    if (json.hasToken(JsonToken.VALUE_NUMBER_INT)
        && json.getNumberType() != JsonParser.NumberType.BIG_INTEGER) {
      return json.getLongValue();
    }
    if (json.currentToken() == null || !json.currentToken().isNumeric()) {
      throw wrong(json, "a number");
    }
    return json.getDoubleValue();
  }

  public static long whole(JsonParser json) throws IOException {
    Number number = number(json);
    // A pass through a table can turn 5 into 5.0.
    double real = number.doubleValue();
    if (number instanceof Long || (real == Math.rint(real) && Math.abs(real) < 0x1p53)) {
      return number.longValue();
    }
    throw wrong(json, "a whole number below 2^63");
  }

  /** Nanoseconds since the epoch; a time with no zone is read as if it were UTC. */
  public static long time(JsonParser json) throws IOException {
    try {
      Instant time = Instant.parse(text(json).replace(' ', 'T') + (isZoned(json) ? "" : "Z"));
      return Math.addExact(
          Math.multiplyExact(time.getEpochSecond(), NANOS_PER_SECOND), time.getNano());
    } catch (DateTimeException | ArithmeticException e) {
      throw wrong(json, "a time such as 2024-05-13T10:17:07Z");
    }
  }

  public static boolean isZoned(JsonParser json) throws IOException {
    String text = text(json).replace(' ', 'T');
    return text.endsWith("Z") || text.indexOf('+') > 0 || text.lastIndexOf('-') > text.indexOf('T');
  }

  private static IllegalArgumentException wrong(JsonParser json, String kind) throws IOException {
    String key = json.currentName();
    return new IllegalArgumentException(
        (key == null ? "a value" : "\"" + key + "\"") + " must be " + kind);
  }
}
