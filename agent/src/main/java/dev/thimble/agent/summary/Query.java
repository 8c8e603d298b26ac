package dev.thimble.agent.summary;

import dev.thimble.agent.event.Addresses;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.Protocols;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A set of events whose share is wanted, such as {@code value>1000} or {@code proto=udp,port=53}.
 */
public final class Query {
  private static final Pattern COMPARISON =
      Pattern.compile("\\s*(\\w+)\\s*(<=|>=|!=|==|=|<|>)\\s*(\\S+)\\s*");
  private static final List<String> FIELDS =
      List.of(
          "value",
          "weight",
          "count",
          "proto",
          "port",
          "src_port",
          "dst_port",
          "host",
          "src",
          "dst");

  private final String text;
  private final List<String> fields = new ArrayList<>();
  private final List<Term> terms = new ArrayList<>();

  /** One comparison. */
  private interface Term {
    boolean holds(Items items, int item, Flow flow);
  }

  private Query(String text) {
    this.text = text;
  }

  /** Reads comparisons that must all hold, or throws IllegalArgumentException with the cause. */
  public static Query parse(String text) {
    Query query = new Query(text);
    for (String part : text.split(",|&&|\\s+and\\s+", -1)) {
      Matcher comparison = COMPARISON.matcher(part);
      if (!comparison.matches()) {
        throw new IllegalArgumentException(
            "\"" + part.strip() + "\" is no comparison such as value>1000, proto=udp or port=53");
      }
      String field = comparison.group(1).toLowerCase(Locale.ROOT);
      String operator = comparison.group(2);
      boolean negated = operator.equals("!=");
      Term term =
          term(field, negated || operator.equals("==") ? "=" : operator, comparison.group(3));
      query.fields.add(field);
      query.terms.add(negated ? (items, item, flow) -> !term.holds(items, item, flow) : term);
    }
    return query;
  }

  /** The query as it was written. */
  public String text() {
    return text;
  }

  /** Throws IllegalArgumentException if such items lack a field that the query asks about. */
  public void requireFieldsOf(Subject subject) {
    for (String field : fields) {
      boolean present =
          switch (field) {
            case "value" -> subject.isNumeric();
            case "weight" -> subject.keyWords() == 0;
            case "count" -> subject.keyWords() > 0;
            case "src" -> subject.hasFlow() || subject == Subject.SRC;
            case "dst" -> subject.hasFlow() || subject == Subject.DST;
            default -> subject.hasFlow();
          };
      if (!present) {
        String items = subject.name().toLowerCase(Locale.ROOT);
        throw new IllegalArgumentException(
            "\"" + text + "\" asks for " + field + ", which a sample of " + items + " lacks");
      }
    }
  }

  /** Whether the item is in the set. {@code scratch} is overwritten. */
  public boolean matches(Items items, int item, Flow scratch) {
    items.flow(item, scratch);
    for (Term term : terms) {
      if (!term.holds(items, item, scratch)) {
        return false;
      }
    }
    return true;
  }

  private static Term term(String field, String operator, String operand) {
    if (!FIELDS.contains(field)) {
      throw new IllegalArgumentException(
          "no field \"" + field + "\"; the fields are " + String.join(", ", FIELDS));
    }
    if (!List.of("proto", "host", "src", "dst").contains(field)) {
      return numeric(field, Bound.of(operator, operand));
    }
    if (!operator.equals("=")) {
      throw new IllegalArgumentException(field + " takes = or !=, not " + operator);
    }
    if (field.equals("proto")) {
      int protocol = Protocols.parse(operand);
      return (items, item, flow) -> Protocols.of(flow) == protocol;
    }
    Network network = Network.of(operand);
    return (items, item, flow) ->
        (!field.equals("dst") && network.holds(flow, 1))
            || (!field.equals("src") && network.holds(flow, 3));
  }

  private static Term numeric(String field, Bound bound) {
    return switch (field) {
      case "value" -> (items, item, flow) -> bound.holds(items.number(item));
      case "weight" -> (items, item, flow) -> bound.holds(items.getReal(Field.WEIGHT, item));
      case "count" -> (items, item, flow) -> bound.holds(items.get(Field.COUNT, item));
      default ->
          (items, item, flow) ->
              flow.srcPort() >= 0
                  && ((!field.equals("dst_port") && bound.holds(flow.srcPort()))
                      || (!field.equals("src_port") && bound.holds(flow.dstPort())));
    };
  }

  private record Bound(String operator, BigDecimal exact, double rounded) {
    static Bound of(String operator, String operand) {
      try {
        return new Bound(operator, new BigDecimal(operand), Double.parseDouble(operand));
      } catch (NumberFormatException e) {
        throw new IllegalArgumentException("\"" + operand + "\" is not a number", e);
      }
    }

    // A reading was rounded to a double, so 0.1 must meet the same rounding. An id was not.
    boolean holds(Number number) {
      double sign =
          number instanceof Long whole
              ? BigDecimal.valueOf(whole).compareTo(exact)
              : number.doubleValue() - rounded;
      return operator.indexOf(sign < 0 ? '<' : sign > 0 ? '>' : '=') >= 0;
    }
  }

  private record Network(Addresses.Address address, int hostBits) {
    static Network of(String text) {
      int slash = text.indexOf('/');
      Addresses.Address address = Addresses.parse(slash < 0 ? text : text.substring(0, slash));
      int width = address.version() == 4 ? 32 : 128;
      String prefix = slash < 0 ? Integer.toString(width) : text.substring(slash + 1);
      if (!prefix.matches("\\d{1,3}") || Integer.parseInt(prefix) > width) {
        throw new IllegalArgumentException("\"" + text + "\" needs a prefix of 0 to " + width);
      }
      return new Network(address, width - Integer.parseInt(prefix));
    }

    boolean holds(Flow flow, int firstWord) {
      long high = flow.word(firstWord) ^ address.high();
      long low = flow.word(firstWord + 1) ^ address.low();
      int differing =
          high == 0 ? 64 - Long.numberOfLeadingZeros(low) : 128 - Long.numberOfLeadingZeros(high);
      return flow.ipVersion() == address.version() && differing <= hostBits;
    }
  }
}
