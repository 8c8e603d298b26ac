package dev.thimble.agent.query;

import dev.thimble.agent.item.Subject;
import dev.thimble.agent.support.settings.Numbers;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * What a user asks of every result.
 *
 * @param confidence the chance that estimates are within their bounds
 * @param fractions the shares that are wanted
 * @param levels the quantiles that are wanted, in rising order
 * @param top the fields whose most frequent values are wanted
 */
public record Questions(
    double confidence, List<Query> fractions, List<Double> levels, List<String> top) {
  /** The quantiles that every result shows. */
  public static final List<Double> USUAL_LEVELS = List.of(0.5, 0.9, 0.99);

  private static final List<String> TOP_FIELDS =
      List.of("src", "dst", "src_port", "dst_port", "proto", "flow", "value");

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
      Setting.choice("top", "The ten most frequent values of this field.", TOP_FIELDS, TOP_FIELDS)
          .as(Setting.Arity.CUMULATIVE);

  /** All the questions. */
  public static final List<Setting<?>> SETTINGS = List.of(CONFIDENCE, FRACTION, QUANTILE, TOP);

  /** What is asked unless a user asks for more. */
  public static final Questions USUAL = of(Settings.NONE);

  /** The questions among these settings. */
  public static Questions of(Settings given) {
    Set<Double> levels = new TreeSet<>(USUAL_LEVELS);
    levels.addAll(given.all(QUANTILE));
    return new Questions(
        given.get(CONFIDENCE, 0.99),
        given.all(FRACTION),
        List.copyOf(levels),
        List.copyOf(new LinkedHashSet<>(given.all(TOP))));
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
        .withAll(TOP, top);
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
    for (String field : top) {
      if (subject.keyWords() > 0) {
        throw TOP.fault("distinct keeps each value once, so none is more frequent than another");
      }
      if (!subject.has(field)) {
        throw TOP.fault(subject.label() + " have no " + field + "; only packets do");
      }
    }
  }

  private static double parseLevel(String text) {
    double level = Numbers.real(text);
    if (level < 0 || level > 1) {
      throw new IllegalArgumentException("must be from 0 to 1, such as 0.999, not " + text);
    }
    return Math.abs(level);
  }
}
