package dev.thimble.agent.store.checkpoint;

import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.store.legacy.OldWindows;
import dev.thimble.agent.store.snapshot.LabelCodec;
import dev.thimble.agent.store.snapshot.SpecCodec;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.window.Cutter;
import dev.thimble.agent.window.clock.ArrivalClock;
import dev.thimble.agent.window.clock.EventClock;
import dev.thimble.agent.window.clock.WindowClock;
import dev.thimble.agent.window.series.SeriesListener;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.agent.window.spec.WindowRule;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.core.random.BitSource;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An open window as it stood. It holds its samplers' unused randomness.
 *
 * @param label its id and its span so far; it is marked partial
 * @param boot names the boot whose monotonic clock {@code began} is a reading of
 * @param folder tells the state folder that it was saved in from a copy; null if that is unknown
 * @param began when it began, by that clock
 * @param rule where it ends
 * @param spec how it samples
 * @param shape what its events carry
 * @param zoned whether their times are UTC
 * @param skipped records that its source skipped so far
 * @param dropped events dropped so far
 * @param state what {@link Cutter#save} wrote
 */
public record SavedWindow(
    Label label,
    String boot,
    @Nullable String folder,
    long began,
    WindowRule rule,
    SampleSpec spec,
    EventShape shape,
    boolean zoned,
    long skipped,
    long dropped,
    byte[] state) {
  /** Its results as it stood; none if nothing had happened in it. */
  public List<Report> closeAsPartial(BitSource bits) {
    WindowClock clock =
        rule.byEventTime()
            ? new EventClock(rule, null, true)
            : new ArrivalClock(rule, Clock.SYSTEM);
    Cutter cutter = new Cutter(spec, shape, rule, clock, bits, SeriesListener.PLAIN);
    cutter.restore(state);
    return cutter.isEmpty() && (skipped | dropped) == 0
        ? List.of()
        : spec.reports(cutter.close(Timeline.settled(zoned), () -> label, skipped, dropped));
  }

  ByteWriter write(ByteWriter out) {
    LabelCodec.write(out, label);
    out.text(boot).optionalText(folder).word(began);
    out.count(rule.events()).count(rule.nanos()).flag(rule.aligned()).flag(rule.byEventTime());
    SpecCodec.writeShape(SpecCodec.writeSpec(out, spec), shape);
    return out.flag(zoned).count(skipped).count(dropped).block(state);
  }

  static SavedWindow read(ByteReader in) {
    boolean first = in.version() == 1;
    Label label = LabelCodec.read(in);
    String boot = in.text();
    String folder = first ? null : in.version() == 2 ? in.text() : in.optionalText();
    long began = in.word();
    WindowRule rule =
        new WindowRule(
            in.count(Long.MAX_VALUE),
            in.count(Long.MAX_VALUE),
            !first && in.flag(),
            !first && in.flag());
    SampleSpec spec = SpecCodec.readSpec(in);
    EventShape shape = SpecCodec.readShape(in);
    return new SavedWindow(
        label,
        boot,
        folder,
        began,
        rule,
        spec,
        shape,
        in.flag(),
        in.count(Long.MAX_VALUE),
        in.count(Long.MAX_VALUE),
        in.version() < 3
            ? OldWindows.upgradeWindow(in.block(), in.version(), spec, shape)
            : in.block());
  }
}
