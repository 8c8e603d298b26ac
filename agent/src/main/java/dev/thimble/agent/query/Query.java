package dev.thimble.agent.query;

import dev.thimble.agent.event.Addresses;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.Protocols;
import dev.thimble.agent.event.anonymous.AddressKey;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.Subject;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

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
  private final StringJoiner key = new StringJoiner(",");
  private boolean needsFlow;
  private boolean hasAddress;
  private final @Nullable AddressKey secret;
  private final List<String> fields = new ArrayList<>();
  private final List<Term> terms = new ArrayList<>();
  private final List<Bound> countBounds = new ArrayList<>();

  private final List<Bound> valueBounds = new ArrayList<>();

  /** One comparison. */
  private interface Term {
    boolean holds(double weight, Flow flow);
  }

  private Query(String text, @Nullable AddressKey secret) {
    this.text = text;
    this.secret = secret;
  }

  /** Reads comparisons that must all hold, or throws IllegalArgumentException with the cause. */
  public static Query parse(String text) {
    return parse(text, null);
  }

  private static Query parse(String text, @Nullable AddressKey secret) {
    Query query = new Query(text, secret);
    for (String part : split(text)) {
      Matcher comparison = COMPARISON.matcher(part);
      if (!comparison.matches()) {
        throw new IllegalArgumentException(
            "\"" + part.strip() + "\" is no comparison such as value>1000, proto=udp or port=53");
      }
      query.add(
          comparison.group(1).toLowerCase(Locale.ROOT), comparison.group(2), comparison.group(3));
    }
    return query;
  }

  /** The comparisons of an expression. */
  public static List<String> split(String text) {
    return List.of(text.split(",|&&|\\s+and\\s+", -1));
  }

  /** Whether a comparison may name this. */
  public static boolean isField(String name) {
    return FIELDS.contains(name.toLowerCase(Locale.ROOT));
  }

  /** The query as it was written. */
  public String text() {
    return text;
  }

  /** The same for every spelling that differs only in blanks or letter case. */
  public String key() {
    return key.toString();
  }

  /** Whether it asks about protocols, addresses or ports. */
  public boolean needsFlow() {
    return needsFlow;
  }

  /** Whether it names an address or a network. */
  public boolean hasAddress() {
    return hasAddress;
  }

  /**
   * The query that matches the same packets once their addresses are replaced. Its text and key
   * stay. A network remains one, since the replacement keeps common prefixes.
   */
  public Query anonymized(AddressKey secret) {
    return hasAddress ? parse(text, secret) : this;
  }

  /** Throws IllegalArgumentException if such items lack a field that the query asks about. */
  public void requireFieldsOf(Subject subject) {
    for (String field : fields) {
      if (!subject.has(field)) {
        throw new IllegalArgumentException(
            "\""
                + text
                + "\" asks for "
                + field
                + ", which a sample of "
                + subject.label()
                + " lacks");
      }
    }
  }

  /** Whether the item is in the set. {@code scratch} is overwritten. */
  public boolean matches(Items items, int item, Flow scratch) {
    for (Bound bound : countBounds) {
      if (!bound.holds(items.get(Field.COUNT, item))) {
        return false;
      }
    }
    if (needsFlow) {
      items.flow(item, scratch);
    }
    if (!items.has(Field.ID)) {
      return matches(items.value(item), items.getReal(Field.WEIGHT, item), scratch);
    }
    for (Bound bound : valueBounds) {
      if (!bound.holds(items.get(Field.ID, item))) {
        return false;
      }
    }
    return true;
  }

  /** Whether an event is in the set. Never allocates. */
  public boolean matches(double value, double weight, Flow flow) {
    for (int i = 0; i < valueBounds.size(); i++) {
      if (!valueBounds.get(i).holds(value)) {
        return false;
      }
    }
    for (int i = 0; i < terms.size(); i++) {
      if (!terms.get(i).holds(weight, flow)) {
        return false;
      }
    }
    return true;
  }

  private void add(String field, String operator, String operand) {
    if (!FIELDS.contains(field)) {
      throw new IllegalArgumentException(
          "no field \"" + field + "\"; the fields are " + String.join(", ", FIELDS));
    }
    fields.add(field);
    key.add(field + operator.replace("==", "=") + operand.toLowerCase(Locale.ROOT));
    switch (field) {
      case "value" -> valueBounds.add(Bound.of(operator, operand));
      case "count" -> countBounds.add(Bound.of(operator, operand));
      case "weight" -> {
        Bound bound = Bound.of(operator, operand);
        terms.add((weight, flow) -> bound.holds(weight));
      }
      default -> {
        needsFlow = true;
        boolean negated = operator.equals("!=");
        Term term = flowTerm(field, negated || operator.equals("==") ? "=" : operator, operand);
        terms.add(negated ? (weight, flow) -> !term.holds(weight, flow) : term);
      }
    }
  }

  private Term flowTerm(String field, String operator, String operand) {
    boolean source = !field.startsWith("dst");
    boolean destination = !field.startsWith("src");
    if (field.endsWith("port")) {
      Bound bound = Bound.of(operator, operand);
      return (weight, flow) ->
          flow.srcPort() >= 0
              && ((source && bound.holds((double) flow.srcPort()))
                  || (destination && bound.holds((double) flow.dstPort())));
    }
    if (!operator.equals("=")) {
      throw new IllegalArgumentException(field + " takes = or !=, not " + operator);
    }
    if (field.equals("proto")) {
      int protocol = Protocols.parse(operand);
      return (weight, flow) -> Protocols.of(flow) == protocol;
    }
    Network written = Network.of(operand);
    Network network =
        secret == null
            ? written
            : new Network(secret.replace(written.address()), written.hostBits());
    hasAddress = true;
    return (weight, flow) ->
        (source && network.holds(flow, 1)) || (destination && network.holds(flow, 3));
  }

  private record Bound(boolean below, boolean at, boolean above, BigDecimal exact, double rounded) {
    static Bound of(String operator, String operand) {
      boolean not = operator.equals("!=");
      try {
        return new Bound(
            not || operator.contains("<"),
            !not && operator.contains("="),
            not || operator.contains(">"),
            new BigDecimal(operand),
            Double.parseDouble(operand));
      } catch (NumberFormatException e) {
        throw new IllegalArgumentException("\"" + operand + "\" is not a number", e);
      }
    }

    double within(double least, double greatest) {
      return Math.max(least, Math.min(greatest, rounded));
    }

    // A reading was rounded to a double, so 0.1 must meet the same rounding. An id was not.
    boolean holds(double number) {
      return number < rounded ? below : number > rounded ? above : at;
    }

    boolean holds(long whole) {
      int sign = BigDecimal.valueOf(whole).compareTo(exact);
      return sign < 0 ? below : sign > 0 ? above : at;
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

  /** Whether every event with a value in this range is in the set. */
  public boolean holdsAll(double least, double greatest) {
    boolean all = terms.isEmpty();
    for (Bound bound : valueBounds) {
      all &=
          bound.holds(least) && bound.holds(bound.within(least, greatest)) && bound.holds(greatest);
    }
    return all;
  }

  /** Whether an event with a value in this range can be in the set. */
  public boolean holdsAny(double least, double greatest) {
    boolean some = true;
    for (Bound bound : valueBounds) {
      some &=
          bound.holds(least) || bound.holds(bound.within(least, greatest)) || bound.holds(greatest);
    }
    return some;
  }
}
