package dev.thimble.agent.testing;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A parsed JSON value, as a script would see it. An absent key gives a null value. */
public record Json(Object value) {
  /** One value for each line. */
  public static List<Json> lines(String text) {
    return text.lines().map(Json::parse).toList();
  }

  public static Json parse(String text) {
    try (JsonParser parser = new JsonFactory().createParser(text)) {
      parser.nextToken();
      return new Json(read(parser));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Json get(String key) {
    return new Json(((Map<?, ?>) value).get(key));
  }

  public List<Json> elements() {
    return ((List<?>) value).stream().map(Json::new).toList();
  }

  public Json without(String... keys) {
    Map<Object, Object> rest = new LinkedHashMap<>((Map<?, ?>) value);
    rest.keySet().removeAll(List.of(keys));
    return new Json(rest);
  }

  public boolean has(String key) {
    return ((Map<?, ?>) value).containsKey(key);
  }

  public long whole(String key) {
    return ((Number) get(key).value).longValue();
  }

  public double real(String key) {
    return ((Number) get(key).value).doubleValue();
  }

  public String text(String key) {
    return (String) get(key).value;
  }

  public List<Json> sample() {
    return ((List<?>) get("sample").value).stream().map(Json::new).toList();
  }

  /** One key of every item of the sample. */
  public List<Long> column(String key) {
    return sample().stream().map(item -> item.whole(key)).toList();
  }

  private static Object read(JsonParser parser) throws IOException {
    if (parser.hasToken(JsonToken.START_OBJECT)) {
      Map<String, Object> object = new LinkedHashMap<>();
      for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
        parser.nextToken();
        object.put(key, read(parser));
      }
      return object;
    }
    if (parser.hasToken(JsonToken.START_ARRAY)) {
      List<Object> array = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        array.add(read(parser));
      }
      return array;
    }
    return parser.currentToken().isNumeric()
        ? parser.getNumberValue()
        : parser.hasToken(JsonToken.VALUE_NULL) ? null : parser.getText();
  }
}
