package dev.thimble.sim.replay;

import dev.thimble.agent.entropy.Entropy;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.window.TraceWindows;
import dev.thimble.agent.window.series.Series;
import dev.thimble.agent.window.series.SeriesListener;
import dev.thimble.agent.window.series.Window;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.stream.SamplerKind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Listens while the agent's own code reads, converts, routes, counts and cuts a trace, and writes a
 * series for each column and key.
 */
final class SeriesCollector implements SeriesListener {
  // Silent keys give up their places, so a trace can have any number of them.
  private static final int MOST_KEYS = 1024;

  private final List<Plan> plans;
  private final Plan lead;
  private final EventReader reader;
  private final ParsedEvent.Layout layout;
  private final Scratch scratch;
  private final BiConsumer<Plan, RuntimeException> refusals;
  private final Consumer<String> warnings;
  // By the number of their series.
  private final List<PilotWindow> windows = new ArrayList<>();
  // In the order of the agent's results: by key, with the null key last, and then by column.
  private final Map<String, Map<Integer, SeriesWriter>> writers =
      new TreeMap<>(Comparator.comparing(String::isEmpty).thenComparing(Comparator.naturalOrder()));
  private @Nullable InputException misfit;
  private long skippedInWindows;

  /** For plans that all see the same events in the same windows. */
  SeriesCollector(
      List<Plan> plans,
      EventReader reader,
      boolean wantsTimes,
      Scratch scratch,
      BiConsumer<Plan, RuntimeException> refusals,
      Consumer<String> warnings) {
    this.plans = new ArrayList<>(plans);
    // Under sliding the agent does not count fractions, which the others need.
    lead =
        plans.stream()
            .filter(plan -> plan.spec().kind() != SamplerKind.SLIDING)
            .findFirst()
            .orElse(plans.get(0));
    this.reader = reader;
    layout = ParsedEvent.Layout.of(plans, reader.shape(), wantsTimes);
    this.scratch = scratch;
    this.refusals = refusals;
    this.warnings = warnings;
  }

  /**
   * Reads to the end. A plan that cannot take the events goes to the refusals; if none is left,
   * there are no series.
   */
  List<ParsedSeries> collect() {
    TraceWindows trace =
        new TraceWindows(
            reader, Entropy.seeded(0, 0), results -> skippedInWindows = reader.skipped());
    try {
      if (lead.stream() == null) {
        trace.run(lead.spec(), lead.rule(), this);
      } else {
        trace.runAsLive(lead.spec(), lead.rule(), this);
      }
    } catch (NoPlanLeft e) {
      return List.of();
    }
    List<ParsedSeries> series = new ArrayList<>();
    Set<Integer> answered = new HashSet<>();
    for (Map<Integer, SeriesWriter> columns : writers.values()) {
      for (SeriesWriter writer : columns.values()) {
        if (answered.add(writer.column())) {
          writer.addSkipped(reader.skipped() - skippedInWindows);
        } else if (writer.isEmpty()) {
          continue;
        }
        series.add(writer.finish(series.size(), reader));
      }
    }
    for (int column = 0; column < lead.spec().columns(); column++) {
      if (!answered.contains(column)) {
        SeriesWriter empty = writerOf(Label.NULL_KEY, column);
        empty.addSkipped(reader.skipped());
        series.add(empty.finish(series.size(), reader));
      }
    }
    return series;
  }

  @Override
  public Window open(SampleSpec spec, EventShape shape, BitSource bits) {
    Function<Plan, Window> pilot =
        plan -> Window.open(plan.ofColumn(columnOf(spec)).withSize(1).spec(), shape, bits);
    PilotWindow window = new PilotWindow(plans, pilot, layout, scratch, this::refuse);
    windows.add(window);
    return window;
  }

  @Override
  public void closed(Series series, Summary result, boolean last) {
    String key = Objects.requireNonNullElse(result.label().key(), Label.NULL_KEY);
    int most = Math.max(MOST_KEYS, lead.spec().maxKeys());
    int known = writers.size() - (writers.containsKey(Label.NULL_KEY) ? 1 : 0);
    if (known >= most && !key.isEmpty() && !writers.containsKey(key)) {
      warn(
          "the trace has more than "
              + most
              + " keys; the windows of further ones are judged together, under the null key");
      key = Label.NULL_KEY;
    }
    windows.get(series.number()).handOver(result, writerOf(key, columnOf(series.spec())));
  }

  @Override
  @SuppressWarnings("ReferenceEquality")
  public void refused(InputException fault) {
    if (fault != misfit) {
      throw fault;
    }
  }

  @Override
  public void warn(String warning) {
    warnings.accept(warning);
  }

  // A device skips an event that does not fit, where the sample command stops.
  private void refuse(Plan plan, InputException fault) {
    if (plan.stream() != null) {
      if (misfit == null) {
        warn(plan.label() + ": " + fault.getMessage() + "; such events count as skipped");
      }
      misfit = fault;
      throw fault;
    }
    refusals.accept(plan, fault);
    plans.remove(plan);
    windows.forEach(window -> window.drop(plan));
    if (plans.isEmpty()) {
      throw new NoPlanLeft();
    }
  }

  private int columnOf(SampleSpec own) {
    return lead.spec().columns() == 1 ? 0 : lead.input().columns().indexOf(own.column());
  }

  private SeriesWriter writerOf(String key, int column) {
    return writers
        .computeIfAbsent(key, added -> new TreeMap<>())
        .computeIfAbsent(
            column, added -> new SeriesWriter(layout, scratch, column, labelOf(key, column)));
  }

  private Label labelOf(String key, int column) {
    SampleSpec spec = lead.spec();
    EventShape shape = reader.shape();
    return Label.of("seed", 0)
        .with(Label.Tag.COLUMN, spec.columns() > 1 ? shape.columns().get(column) : null)
        .with(Label.Tag.KEY, spec.maxKeys() > 0 ? key : null)
        .with(Label.Tag.UNIT, spec.ofColumn(column, shape).unit(shape.ofColumn(column)));
  }

  private static final class NoPlanLeft extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }
}
