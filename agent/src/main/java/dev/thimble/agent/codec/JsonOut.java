package dev.thimble.agent.codec;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.support.Formatting;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.core.estimate.Fraction;
import java.io.IOException;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Writes the values of a result as Thimble spells them. */
public final class JsonOut {
  private JsonOut() {}

  /** A whole number has no ".0"; one that is not finite is null. */
  public static void number(JsonGenerator json, String key, @Nullable Number number)
      throws IOException {
    json.writeFieldName(key);
    number(json, number);
  }

  /** The same with no key. */
  public static void number(JsonGenerator json, @Nullable Number number) throws IOException {
    boolean known = number != null && Double.isFinite(number.doubleValue());
    json.writeRawValue(known ? Formatting.number(Objects.requireNonNull(number)) : "null");
  }

  /** A share keeps its ".0", so that a typed reader takes it for a real number. */
  public static void share(JsonGenerator json, String key, @Nullable Double share)
      throws IOException {
    json.writeFieldName(key);
    json.writeRawValue(String.valueOf(share));
  }

  public static void time(JsonGenerator json, String key, long time, boolean zoned)
      throws IOException {
    if (time != Event.NO_TIME) {
      json.writeStringField(key, Formatting.time(time, zoned));
    }
  }

  public static String keyOf(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  public static <T extends Enum<T>> @Nullable T named(T[] constants, String key) {
    for (T constant : constants) {
      if (constant.name().equalsIgnoreCase(key) && key.equals(keyOf(constant))) {
        return constant;
      }
    }
    return null;
  }

  /**
   * Writes {@code estimate}, {@code low} and {@code high}; the last two as null unless {@code
   * bounded}.
   */
  public static void share(JsonGenerator json, @Nullable Fraction share, boolean bounded)
      throws IOException {
    share(json, "estimate", share == null ? null : share.estimate());
    share(json, "low", share == null || !bounded ? null : share.low());
    share(json, "high", share == null || !bounded ? null : share.high());
  }

  /** An object with an estimate and its bounds, or null. */
  public static void bounds(JsonGenerator json, String key, @Nullable Bounded bounds)
      throws IOException {
    if (bounds == null) {
      json.writeNullField(key);
      return;
    }
    json.writeObjectFieldStart(key);
    number(json, "estimate", bounds.estimate());
    number(json, "low", bounds.low());
    number(json, "high", bounds.high());
    json.writeEndObject();
  }
}
