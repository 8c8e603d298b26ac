package dev.thimble.agent.store.checkpoint;

import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.store.ByteReader;
import dev.thimble.agent.store.ByteWriter;
import dev.thimble.agent.store.SpecCodec;
import dev.thimble.agent.store.SummaryCodec;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Report;
import dev.thimble.agent.window.SampleSpec;
import dev.thimble.agent.window.Window;
import dev.thimble.agent.window.WindowRule;
import dev.thimble.core.random.BitSource;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * An open window as it stood. It holds the sampler's unused randomness.
 *
 * @param label its id and start; its end is when it was saved, and it is marked partial
 * @param boot names the boot whose monotonic clock {@code began} is a reading of
 * @param began when it began, by that clock
 * @param rule where it ends
 * @param spec how it samples
 * @param shape what its events carry
 * @param zoned whether their times are UTC
 * @param skipped records that it skipped so far
 * @param dropped events dropped so far
 * @param state what {@link Window#save} wrote
 */
public record SavedWindow(
    Label label,
    String boot,
    long began,
    WindowRule rule,
    SampleSpec spec,
    EventShape shape,
    boolean zoned,
    long skipped,
    long dropped,
    byte[] state) {
  /** The window again, drawing from {@code bits}. */
  public Window restore(BitSource bits) {
    Window window = Window.open(spec, shape, bits);
    window.restore(ByteBuffer.wrap(state));
    return window;
  }

  /** The window closed as it stood, or null if nothing had happened in it. */
  public @Nullable Report closeAsPartial(BitSource bits) {
    Window window = restore(bits);
    if ((window.seen() | skipped | dropped) == 0) {
      return null;
    }
    return spec.report(
        window.close(Timeline.settled(zoned), () -> label).plusLosses(skipped, dropped));
  }

  ByteWriter write(ByteWriter out) {
    SummaryCodec.writeLabel(out, label);
    out.text(boot).word(began).count(rule.events()).count(rule.nanos());
    SpecCodec.writeShape(SpecCodec.writeSpec(out, spec), shape);
    return out.flag(zoned).count(skipped).count(dropped).block(state);
  }

  static SavedWindow read(ByteReader in) {
    return new SavedWindow(
        SummaryCodec.readLabel(in),
        in.text(),
        in.word(),
        new WindowRule(in.count(Long.MAX_VALUE), in.count(Long.MAX_VALUE)),
        SpecCodec.readSpec(in),
        SpecCodec.readShape(in),
        in.flag(),
        in.count(Long.MAX_VALUE),
        in.count(Long.MAX_VALUE),
        in.block());
  }
}
