package dev.thimble.agent.store.recording;

import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.store.ByteReader;
import dev.thimble.agent.store.FrameReader;
import dev.thimble.agent.store.SpecCodec;
import dev.thimble.agent.store.SummaryCodec;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Report;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.SummaryValidator;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.window.SampleSpec;
import dev.thimble.agent.window.Window;
import dev.thimble.core.random.BitSource;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** Runs a recording through the pipeline again, which gives the device's own windows. */
public final class Playback {
  private final Consumer<Report> sink;
  private final RecordedEvent event;
  private final NotedBits bits = new NotedBits();
  private @Nullable Sampling sampling;

  private record Sampling(SampleSpec spec, EventShape shape, Window window) {}

  private Playback(String name, Consumer<Report> sink) {
    this.sink = sink;
    event = new RecordedEvent(name);
  }

  /** Whether a file that starts with these bytes is a recording. */
  public static boolean recognizes(byte[] start) {
    return Entry.FORMAT.recognizes(start);
  }

  /**
   * Hands over every window. A recording that a crash cut off, or that is still being written,
   * gives the whole ones and a warning; other damage is an InputException. The caller closes {@code
   * in}.
   */
  public static void play(InputStream in, String name, Consumer<Report> sink) {
    Playback playback = new Playback(name, sink);
    FrameReader frames = new FrameReader(Entry.FORMAT, in, name);
    try {
      for (Playback more = playback; more != null; ) {
        more = frames.next(more::playFrame);
      }
    } catch (FrameReader.CutOff e) {
      Logger.warn("{}; the windows before that are whole", e.getMessage());
    }
  }

  private Playback playFrame(ByteReader in) {
    while (in.remaining() > 0) {
      int entry = in.octet();
      if (entry == Entry.BEGIN) {
        begin(SpecCodec.readSpec(in), SpecCodec.readShape(in), in.block());
      } else if (sampling == null || entry < Entry.BEGIN || entry > Entry.CLOSE) {
        throw new IllegalArgumentException("an entry is unknown or out of place");
      } else if (entry == Entry.RANDOM_BYTE) {
        bits.noted.add(in.octet());
      } else if (entry == Entry.CLOSE) {
        close(sampling, in);
      } else {
        event.read(in, entry == Entry.WHOLE_EVENT, sampling.spec(), sampling.shape());
        sampling.window().offer(event);
      }
    }
    return this;
  }

  private void begin(SampleSpec spec, EventShape shape, byte[] state) {
    try {
      Window window = Window.open(spec, shape, bits);
      if (state.length > 0) {
        window.restore(ByteBuffer.wrap(state));
      }
      sampling = new Sampling(spec, shape, window);
    } catch (SettingException e) {
      throw new IllegalArgumentException(e.problem(), e);
    }
  }

  private void close(Sampling open, ByteReader in) {
    Label label = SummaryCodec.readLabel(in);
    Summary summary = open.window().close(Timeline.settled(in.flag()), () -> label);
    sink.accept(
        open.spec().report(SummaryValidator.require(summary.plusLosses(in.count(), in.count()))));
  }

  private static final class NotedBits extends BitSource {
    private final Deque<Integer> noted = new ArrayDeque<>();

    @Override
    protected void refill() {
      Integer next = noted.poll();
      if (next == null) {
        throw new IllegalArgumentException("its random bits run out");
      }
      supply(next, Byte.SIZE);
    }
  }
}
