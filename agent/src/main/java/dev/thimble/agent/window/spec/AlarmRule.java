package dev.thimble.agent.window.spec;

import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.query.Query;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Spans;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An expression that ends a window at once. It is a fraction's, in which a column may stand for
 * {@code value}.
 */
public final class AlarmRule {
  public static final Setting<AlarmRule> ALARM =
      Setting.of(
              "alarm",
              "EXPR",
              "End the window at once at an event that matches, such as value>80 or temp<0.",
              AlarmRule::new)
          .as(Setting.Arity.CUMULATIVE);
  public static final Setting<Long> HOLDOFF =
      Setting.of(
          "holdoff",
          "SPAN",
          "The least time between two alarms of one key. Default: 1m.",
          text -> text.matches("0+[a-z]*") ? 0 : Spans.parseNanos(text));

  /** The holdoff, unless another is chosen. */
  public static final long DEFAULT_HOLDOFF = 60_000_000_000L;

  private final String text;
  // Each comparison, and the column that it names in place of value, or null.
  private final List<Query> terms = new ArrayList<>();
  private final List<@Nullable String> names = new ArrayList<>();

  private AlarmRule(String text) {
    this.text = text;
    for (String part : Query.split(text)) {
      String name = part.split("[<>=!]", 2)[0];
      boolean isColumn =
          !name.isBlank() && name.length() < part.length() && !Query.isField(name.strip());
      terms.add(Query.parse(isColumn ? "value" + part.substring(name.length()) : part));
      names.add(isColumn ? name.strip() : null);
    }
  }

  /** The rule for such events, or a SettingException if it names what they lack. */
  Check bind(EventShape shape, List<String> chosen, Subject subject) {
    int[] columns = new int[terms.size()];
    for (int i = 0; i < columns.length; i++) {
      String name = names.get(i);
      columns[i] =
          name == null ? -1 : Math.max(indexOf(name, shape.columns()), indexOf(name, chosen));
      if (name != null && columns[i] < 0) {
        throw ALARM.fault(
            "no column \""
                + name
                + "\" is sampled; name value, or one of "
                + String.join(", ", shape.columns()));
      }
      try {
        terms.get(i).requireFieldsOf(subject);
      } catch (IllegalArgumentException e) {
        throw ALARM.fault(String.valueOf(e.getMessage()));
      }
    }
    return new Check(text, terms.toArray(new Query[0]), columns);
  }

  private static int indexOf(String name, List<String> columns) {
    for (int column = 0; column < columns.size(); column++) {
      if (columns.get(column).equalsIgnoreCase(name)) {
        return column;
      }
    }
    return -1;
  }

  /**
   * A rule for the columns of one stream.
   *
   * @param text the expression as it was written
   * @param terms its comparisons
   * @param columns the column of each, or -1 if any column will do
   */
  public record Check(String text, Query[] terms, int[] columns) {
    /** The first column whose event matches, or -1. A value is NaN if the record has none. */
    public int match(double[] values, double weight, Flow flow) {
      int named = -1;
      for (int column : columns) {
        named = named < 0 ? column : named;
      }
      for (int own = Math.max(0, named); own < (named < 0 ? values.length : named + 1); own++) {
        boolean holds = true;
        for (int i = 0; holds && i < terms.length; i++) {
          double value = values[columns[i] < 0 ? own : columns[i]];
          holds = !Double.isNaN(value) && terms[i].matches(value, weight, flow);
        }
        if (holds) {
          return own;
        }
      }
      return -1;
    }
  }
}
