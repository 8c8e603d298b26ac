package dev.thimble.agent.window;

import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.window.series.Series;
import dev.thimble.agent.window.series.SeriesListener;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The results of one window, from when their series close until they get the window's label. */
final class WindowResults {
  private final List<Closed> closed = new ArrayList<>();
  private final boolean several;

  /** {@code number} ends the result's id. */
  private record Closed(Series series, long number, Summary result) {
    String key() {
      return Objects.toString(result.label().key(), Label.NULL_KEY);
    }
  }

  /** {@code several} says whether the stream's windows can have more than one result. */
  WindowResults(boolean several) {
    this.several = several;
  }

  /** Adds a result, whose label so far has only what names its series. */
  void add(Series series, long number, Summary result) {
    closed.add(new Closed(series, number, result));
  }

  /** For keys that were replaced, whose order would otherwise tell of the true ones. */
  void sortByKey() {
    closed.sort(
        Comparator.comparing((Closed one) -> one.key().isEmpty()).thenComparing(Closed::key));
  }

  /** Labels the results, and shows each to the listener. */
  List<Summary> finish(Label window, SeriesListener listener) {
    List<Summary> results = new ArrayList<>();
    for (Closed one : closed) {
      Summary result = one.result().withLabel(labelOf(one, window));
      results.add(result);
      listener.closed(one.series(), result, results.size() == closed.size());
    }
    return results;
  }

  private Label labelOf(Closed one, Label window) {
    // A live source may have told its unit only after the series began.
    EventShape shape = one.series().shape();
    Label label =
        window.with(Label.Tag.UNIT, one.series().spec().unit(shape.withUnit(window.unit())));
    for (Map.Entry<Label.Tag, String> tag : one.result().label().tags().entrySet()) {
      label = label.with(tag.getKey(), tag.getValue());
    }
    return several && window.id() != null ? label.withId(window.id() + "." + one.number()) : label;
  }
}
