package dev.thimble.agent.query;

import dev.thimble.agent.event.anonymous.AddressKey;
import dev.thimble.agent.event.anonymous.KeyFile;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.support.settings.Numbers;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * What a user asks of every result.
 *
 * @param confidence the chance that estimates are within their bounds
 * @param fractions the shares that are wanted
 * @param levels the quantiles that are wanted, in rising order
 * @param top the fields whose largest values are wanted, such as {@code src} or {@code src:bytes}
 * @param distinct the fields whose different values are to be counted
 * @param anonymize the key under which addresses are replaced, if they are
 */
public record Questions(
    double confidence,
    List<Query> fractions,
    List<Double> levels,
    List<String> top,
    List<String> distinct,
    @Nullable KeyFile anonymize) {
  /** The quantiles that every result shows. */
  public static final List<Double> USUAL_LEVELS = List.of(0.5, 0.9, 0.99);

  // Those of TalkerField, which is not loaded unless talkers are asked for.
  private static final List<String> FIELDS =
      List.of("src", "dst", "host", "src_port", "dst_port", "port", "proto", "flow", "value");
  private static final List<String> TOP_NAMES = withBytes(FIELDS);

  public static final Setting<Double> CONFIDENCE =
      Setting.share(
          "confidence",
          "C",
          "The chance that estimates are within their bounds. Default: 0.99.",
          0);
  public static final Setting<Query> FRACTION =
      Setting.of(
              "fraction",
              "EXPR",
              "The share of events that match, such as value>1000, proto=udp or port=53.",
              Query::parse)
          .as(Setting.Arity.CUMULATIVE);
  public static final Setting<Double> QUANTILE =
      Setting.of(
              "quantile",
              "Q",
              "One more quantile beside 0.5, 0.9 and 0.99, such as 0.999.",
              Questions::parseLevel)
          .as(Setting.Arity.CUMULATIVE);
  public static final Setting<String> TOP =
      Setting.choice(
              "top",
              "The ten most frequent values of src, dst, host, src_port, dst_port, port, proto, flow or value. FIELD:bytes ranks packets by their bytes.",
              TOP_NAMES,
              TOP_NAMES)
          .labelled("FIELD")
          .as(Setting.Arity.CUMULATIVE);
  public static final Setting<String> COUNT_DISTINCT =
      Setting.choice(
              "count_distinct", "How many different values a field of --top had.", FIELDS, FIELDS)
          .labelled("FIELD")
          .as(Setting.Arity.CUMULATIVE);
  public static final Setting<String> ANONYMIZE =
      Setting.text(
          "anonymize",
          "KEYFILE",
          "Replace every address by Crypto-PAn's. The file holds 32 bytes, or 64 hex digits.");

  /** All the questions. */
  public static final List<Setting<?>> SETTINGS =
      List.of(CONFIDENCE, FRACTION, QUANTILE, TOP, COUNT_DISTINCT, ANONYMIZE);

  /** What is asked unless a user asks for more. */
  public static final Questions USUAL = of(Settings.NONE);

  /** The questions among these settings. */
  public static Questions of(Settings given) {
    Set<Double> levels = new TreeSet<>(USUAL_LEVELS);
    levels.addAll(given.all(QUANTILE));
    String keyFile = given.get(ANONYMIZE);
    return new Questions(
        given.get(CONFIDENCE, 0.99),
        given.all(FRACTION),
        List.copyOf(levels),
        List.copyOf(new LinkedHashSet<>(given.all(TOP))),
        List.copyOf(new LinkedHashSet<>(given.all(COUNT_DISTINCT))),
        keyFile == null ? null : new KeyFile(ANONYMIZE, keyFile));
  }

  /** The settings that ask these. */
  public Settings settings() {
    List<String> queries = new ArrayList<>();
    for (Query query : fractions) {
      queries.add(query.text());
    }
    List<String> more = new ArrayList<>();
    for (double level : levels) {
      more.addAll(USUAL_LEVELS.contains(level) ? List.of() : List.of(Double.toString(level)));
    }
    return Settings.NONE
        .with(CONFIDENCE, confidence)
        .withAll(FRACTION, queries)
        .withAll(QUANTILE, more)
        .withAll(TOP, top)
        .withAll(COUNT_DISTINCT, distinct)
        .with(ANONYMIZE, anonymize == null ? null : anonymize.name());
  }

  /** These, and also the top and the distinct counts of further fields. */
  public Questions plus(Collection<String> moreTop, Collection<String> moreDistinct) {
    return new Questions(
        confidence,
        fractions,
        levels,
        union(top, moreTop),
        union(distinct, moreDistinct),
        anonymize);
  }

  /** These, with the other's key for addresses. */
  public Questions withKeyOf(Questions other) {
    return new Questions(confidence, fractions, levels, top, distinct, other.anonymize);
  }

  /** The key that replaces addresses, or null. A file that holds none is a SettingException. */
  public @Nullable AddressKey addressKey() {
    return anonymize == null ? null : anonymize.key();
  }

  /** The query to put to a sample, whose addresses are replaced if these questions have a key. */
  public Query forSample(Query query) {
    return anonymize == null || !query.hasAddress() ? query : query.anonymized(anonymize.key());
  }

  /** Whether any answer depends on protocols, addresses or ports. */
  public boolean needFlow() {
    return fractionsNeedFlow()
        || !List.of("value", "value:bytes").containsAll(union(top, distinct));
  }

  /** Whether a fraction asks about protocols, addresses or ports. */
  public boolean fractionsNeedFlow() {
    for (Query query : fractions) {
      if (query.needsFlow()) {
        return true;
      }
    }
    return false;
  }

  /** Refuses a question about a field that such items lack, with a SettingException. */
  public void requireFieldsOf(Subject subject) {
    for (Query query : fractions) {
      try {
        query.requireFieldsOf(subject);
      } catch (IllegalArgumentException e) {
        throw FRACTION.fault(String.valueOf(e.getMessage()));
      }
    }
    for (String name : top) {
      if (subject.keyWords() > 0) {
        throw TOP.fault("distinct keeps each value once, so none is more frequent than another");
      }
      requireField(TOP, TalkerField.of(name).label(), subject);
      if (TalkerField.isByBytes(name) && !subject.kind().hasFlow()) {
        throw TOP.fault(subject.label() + " have no bytes; only packets do");
      }
    }
    for (String field : distinct) {
      requireField(COUNT_DISTINCT, field, subject);
    }
  }

  private static void requireField(Setting<?> setting, String field, Subject subject) {
    if (!subject.kind().has(field)) {
      throw setting.fault(subject.label() + " have no " + field + "; only packets do");
    }
  }

  private static List<String> withBytes(List<String> fields) {
    List<String> names = new ArrayList<>(fields);
    for (String field : fields) {
      names.add(field.concat(TalkerField.BYTES));
    }
    return names;
  }

  private static List<String> union(List<String> first, Collection<String> more) {
    Set<String> both = new LinkedHashSet<>(first);
    both.addAll(more);
    return List.copyOf(both);
  }

  private static double parseLevel(String text) {
    double level = Numbers.real(text);
    if (level < 0 || level > 1) {
      throw new IllegalArgumentException("must be from 0 to 1, such as 0.999, not " + text);
    }
    return Math.abs(level);
  }
}
