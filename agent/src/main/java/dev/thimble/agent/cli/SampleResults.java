package dev.thimble.agent.cli;

import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.output.ReportPrinter;
import dev.thimble.agent.store.snapshot.Snapshots;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.WindowIds;
import dev.thimble.agent.summary.fit.Fitter;
import dev.thimble.agent.summary.fit.JsonForm;
import dev.thimble.agent.summary.fit.ResultForm;
import dev.thimble.agent.summary.json.Payload;
import dev.thimble.agent.window.spec.LeastSize;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.random.BitSource;
import java.io.PrintWriter;
import org.jspecify.annotations.Nullable;

/**
 * Prints and saves the results of {@code sample}. Under {@code --fit} each form is fitted by
 * itself.
 */
final class SampleResults {
  private final SampleSpec spec;
  private final ReportPrinter printer;
  private final @Nullable Snapshots snapshot;
  private final @Nullable WindowIds ids;
  private final @Nullable ResultForm json;
  private final @Nullable Long fit;
  private final BitSource bits;

  /** A null {@code json} prints text, which shows what a snapshot would hold. */
  SampleResults(
      SampleSpec spec,
      PrintWriter out,
      @Nullable Payload json,
      @Nullable Snapshots snapshot,
      @Nullable Long fit,
      BitSource bits) {
    this.spec = spec;
    printer = new ReportPrinter(out, json != null, json == null ? Payload.FULL : json);
    this.snapshot = snapshot;
    ids = snapshot == null ? null : new WindowIds();
    this.json = json == null || fit == null ? null : JsonForm.of(json);
    this.fit = fit;
    this.bits = bits;
  }

  /** Refuses a size that results of this shape may not fit. */
  void requireRoom(EventShape shape) {
    if (fit != null && json != null) {
      LeastSize.require(fit, json, spec, shape, null, null);
    }
    if (fit != null && (json == null || snapshot != null)) {
      LeastSize.require(fit, Snapshots.FORM, spec, shape, null, null);
    }
  }

  void add(Summary result) {
    Summary saved = ids == null ? result : result.withLabel(result.label().withId(ids.next()));
    if (fit != null && (json == null || snapshot != null)) {
      saved = new Fitter(Snapshots.FORM, fit).fit(spec.report(saved), bits).summary();
    }
    if (snapshot != null) {
      snapshot.add(saved);
    }
    if (fit == null) {
      printer.print(spec.report(result));
    } else {
      printer.print(
          json == null ? spec.report(saved) : new Fitter(json, fit).fit(spec.report(result), bits));
    }
  }
}
