package dev.thimble.agent.codec;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.thimble.agent.event.Event;
import dev.thimble.core.estimate.Bounded;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A parsed JSON value, with the key that it stands under. A key that is absent reads as null. A
 * value of another type than the caller asks for is an IllegalArgumentException that names the key.
 */
public final class JsonTree {
  private static final long NANOS_PER_SECOND = 1_000_000_000;

  private final @Nullable String key;
  private final JsonToken type;
  private final @Nullable Object scalar;
  private final List<JsonTree> children;

  private JsonTree(
      @Nullable String key, JsonToken type, @Nullable Object scalar, List<JsonTree> children) {
    this.key = key;
    this.type = type;
    this.scalar = scalar;
    this.children = children;
  }

  /** Reads the value that the parser stands at the start of. */
  public static JsonTree read(JsonParser json) throws IOException {
    String key = json.currentName();
    JsonToken type = json.currentToken();
    if (type.isStructStart()) {
      List<JsonTree> children = new ArrayList<>();
      for (JsonToken next = json.nextToken(); !next.isStructEnd(); next = json.nextToken()) {
        if (next != JsonToken.FIELD_NAME) {
          children.add(read(json));
        }
      }
      return new JsonTree(key, type, null, children);
    }
    Object scalar = json.getText();
    if (type == JsonToken.VALUE_NUMBER_INT
        && json.getNumberType() != JsonParser.NumberType.BIG_INTEGER) {
      scalar = json.getLongValue();
    } else if (type.isNumeric()) {
      scalar = json.getDoubleValue();
    }
    return new JsonTree(key, type, scalar, List.of());
  }

  /** The key that it stands under; empty for an element of a list. */
  public String key() {
    return key == null ? "" : key;
  }

  /** Whether it is null, or absent. */
  public boolean isNull() {
    return type == JsonToken.VALUE_NULL;
  }

  /** Whether this object has the key, even with the value null. */
  public boolean has(String name) {
    return find(name) != null;
  }

  /** A member of this object. Every member of null is null. */
  public JsonTree get(String name) {
    JsonTree member = find(name);
    return member == null ? new JsonTree(name, JsonToken.VALUE_NULL, null, List.of()) : member;
  }

  /** The members of this object; none of null. */
  public List<JsonTree> members() {
    require(isNull() || type == JsonToken.START_OBJECT, "an object");
    return children;
  }

  /** The elements of this list; none of null. */
  public List<JsonTree> elements() {
    require(isNull() || type == JsonToken.START_ARRAY, "a list");
    return children;
  }

  /** Whether it is true. Null is not. */
  public boolean flag() {
    require(isNull() || type.isBoolean(), "true or false");
    return type == JsonToken.VALUE_TRUE;
  }

  /** Whether it is a string. */
  public boolean isText() {
    return type == JsonToken.VALUE_STRING;
  }

  /** A string. */
  public String text() {
    require(isText(), "text");
    return String.valueOf(scalar);
  }

  /** A string, or {@code usual} in place of null. */
  public String text(String usual) {
    return isNull() ? usual : text();
  }

  /** A string of Base64. */
  public byte[] bytes() {
    try {
      return Base64.getDecoder().decode(text());
    } catch (IllegalArgumentException e) {
      throw wrong("Base64");
    }
  }

  /** A Long if it is written as one, so that an id keeps all its bits; else a Double. */
  public Number number() {
    if (scalar instanceof Number number) {
      return number;
    }
    throw wrong("a number");
  }

  /** A number. */
  public double real() {
    return number().doubleValue();
  }

  /** A number, or {@code usual} in place of null. */
  public double real(double usual) {
    return isNull() ? usual : real();
  }

  /** A whole number. A pass through a table can turn 5 into 5.0, which is one too. */
  public long whole() {
    require(
        scalar instanceof Long || (real() == Math.rint(real()) && Math.abs(real()) < 0x1p53),
        "a whole number below 2^63");
    return number().longValue();
  }

  /** A whole number, or {@code usual} in place of null. */
  public long whole(long usual) {
    return isNull() ? usual : whole();
  }

  /** A whole number for a size that is checked later; one outside an int's range stays invalid. */
  public int size() {
    return (int) Math.max(-1, Math.min(Integer.MAX_VALUE, whole()));
  }

  /** An estimate with its bounds, or null if it lacks any of the three. */
  public @Nullable Bounded bounds() {
    Bounded found =
        new Bounded(
            get("estimate").real(Double.NaN),
            get("low").real(Double.NaN),
            get("high").real(Double.NaN));
    return found.low() <= found.estimate() && found.estimate() <= found.high() ? found : null;
  }

  /** Nanoseconds since the epoch, or NO_TIME for null. A time with no zone is read as UTC. */
  public long time() {
    if (isNull()) {
      return Event.NO_TIME;
    }
    try {
      Instant time = Instant.parse(text().replace(' ', 'T') + (isZoned() ? "" : "Z"));
      return Math.addExact(
          Math.multiplyExact(time.getEpochSecond(), NANOS_PER_SECOND), time.getNano());
    } catch (DateTimeException | ArithmeticException e) {
      throw wrong("a time such as 2024-05-13T10:17:07Z");
    }
  }

  /** Whether a time names its zone. Null does. */
  public boolean isZoned() {
    String text = text("Z").replace(' ', 'T');
    return text.endsWith("Z") || text.indexOf('+') > 0 || text.lastIndexOf('-') > text.indexOf('T');
  }

  // Of a key that stands twice, the last counts.
  private @Nullable JsonTree find(String name) {
    for (int i = members().size() - 1; i >= 0; i--) {
      if (name.equals(children.get(i).key)) {
        return children.get(i);
      }
    }
    return null;
  }

  private void require(boolean holds, String kind) {
    if (!holds) {
      throw wrong(kind);
    }
  }

  private IllegalArgumentException wrong(String kind) {
    return new IllegalArgumentException(
        (key == null ? "a value" : "\"" + key + "\"") + " must be " + kind);
  }
}
