package dev.thimble.agent.output.prometheus;

import dev.thimble.agent.support.Formatting;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A page in Prometheus's text format, 0.0.4. Lines may come in any order; it groups them. */
final class Page {
  private final Map<String, StringBuilder> families = new LinkedHashMap<>();

  /** {@code name="value"}, with the value as text whatever it holds. */
  static String label(String name, String value) {
    String text = value.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
    return name + "=\"" + text + "\"";
  }

  void counter(String name, String help, String labels, Number value) {
    line(family(name, "counter", help), name, labels, value);
  }

  /** A value that is null is left out. */
  void gauge(String name, String help, String labels, @Nullable Number value) {
    if (value != null) {
      line(family(name, "gauge", help), name, labels, value);
    }
  }

  /** One line of a summary: a quantile, or with its suffix the sum or the count. */
  void summary(String name, String suffix, String help, String labels, Number value) {
    line(family(name, "summary", help), name + suffix, labels, value);
  }

  byte[] toBytes() {
    return String.join("", families.values()).getBytes(StandardCharsets.UTF_8);
  }

  private StringBuilder family(String name, String type, String help) {
    StringBuilder family = families.get(name);
    if (family == null) {
      family = new StringBuilder("# HELP " + name + " " + help + "\n");
      family.append("# TYPE ").append(name).append(' ').append(type).append('\n');
      families.put(name, family);
    }
    return family;
  }

  private static void line(StringBuilder family, String name, String labels, Number value) {
    family.append(name).append('{').append(labels).append("} ");
    double real = value.doubleValue();
    family.append(
        Double.isInfinite(real) ? (real > 0 ? "+Inf" : "-Inf") : Formatting.number(value));
    family.append('\n');
  }
}
