package dev.thimble.agent.store.recording;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.item.slots.AttachedRecords;
import dev.thimble.agent.statistic.alarm.AlarmEvent;
import dev.thimble.agent.store.frame.FrameFormat;
import dev.thimble.agent.store.frame.FrameWriter;
import dev.thimble.agent.store.snapshot.LabelCodec;
import dev.thimble.agent.store.snapshot.SpecCodec;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.files.AtomicFile;
import dev.thimble.agent.window.series.Series;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.core.codec.Sections;
import dev.thimble.core.stream.SamplerKind;
import java.io.BufferedOutputStream;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

/**
 * Saves a stream's events, window boundaries and random bits, so that {@link Playback} can make its
 * windows again. At its limit, or on a failed write, it says so and stops; the stream goes on.
 * Allocates nothing per event. Not thread-safe.
 */
public final class Recorder implements AutoCloseable {
  private static final int FRAME_BYTES = 16 << 10;

  private final Path path;
  private final OutputStream out;
  private final FrameWriter frames;
  private final ByteWriter body = new ByteWriter();
  private final ByteWriter frame = new ByteWriter();
  private final Flow flow = new Flow();
  private long room;
  private long lastTime;
  private int current;
  private boolean stopped;

  /** Starts a private file of at most {@code limit} bytes. An earlier recording moves to NAME.1. */
  public Recorder(Path path, long limit) {
    this.path = path;
    room = limit - FrameFormat.HEADER_BYTES - FrameFormat.FRAME_BYTES;
    try {
      moveEarlierAside(path);
      try (AtomicFile empty = AtomicFile.createPrivate(path)) {
        empty.commit();
      }
      out = new BufferedOutputStream(new FileOutputStream(path.toFile()));
      frames = new FrameWriter(Entry.FORMAT, out);
      out.flush();
    } catch (IOException e) {
      throw IoFaults.cannot("write", path, e);
    }
  }

  /** Notes a new series, with its state if it resumes. */
  public void begin(Series series, boolean resumed) {
    if (!stopped) {
      SpecCodec.writeSpec(entry(series, Entry.BEGIN), series.spec());
      SpecCodec.writeShape(body, series.shape())
          .block(resumed ? SpecCodec.save(series) : new byte[0]);
    }
  }

  /** Notes a byte of randomness, before the event or the close that draws it. */
  public void randomByte(int value) {
    if (!stopped) {
      body.octet(Entry.RANDOM_BYTE).octet(value);
    }
  }

  /** Notes an event that a series took. */
  public void event(Series series, Event event) {
    if (stopped) {
      return;
    }
    SampleSpec spec = series.spec();
    EventShape shape = series.shape();
    long word = Double.doubleToLongBits(event.value());
    if (event.isWhole() && word == Double.doubleToLongBits((double) event.wholeValue())) {
      entry(series, Entry.WHOLE_EVENT).signed(event.wholeValue());
    } else {
      entry(series, Entry.REAL_EVENT).word(word);
    }
    if (shape.timed()) {
      long time = event.time();
      body.signed(time - lastTime);
      lastTime = time;
    }
    if (spec.weighted() && spec.kind().weights() == SamplerKind.Weights.WHOLE) {
      body.count(event.wholeWeight());
    } else if (spec.weighted()) {
      body.word(Double.doubleToLongBits(event.weight()));
    } else if (!spec.kind().hasSlots()) {
      body.signed(event.change());
    }
    if (shape.kind().hasFlow()) {
      event.flow(flow);
      for (int i = 0; i < Flow.WORDS; i++) {
        body.count(flow.word(i));
      }
    }
    if (spec.needsRecordLengths()) {
      body.count(AttachedRecords.lengthOf(event));
    }
    if (body.length() >= FRAME_BYTES) {
      flush();
    }
  }

  /** Notes a series' result. The {@code last} one ends the window. */
  public void result(Series series, Summary result, boolean zoned, boolean last) {
    if (stopped) {
      return;
    }
    AlarmEvent alarm = result.stats().get(AlarmEvent.class);
    if (alarm != null) {
      // A recording holds no records.
      new AlarmEvent(alarm.event().keepingAttachments(0), alarm.column(), alarm.key())
          .write(entry(series, Entry.ALARM), result.totals());
    }
    Tally tally = result.tally();
    LabelCodec.write(entry(series, Entry.CLOSE), result.label());
    body.flag(zoned).count(tally.skipped()).count(tally.dropped());
    body.signed(tally.counts().getOrDefault(Tally.Counter.LATE, -1L));
    if (last) {
      flush();
    }
  }

  /** Ends the file. Events since the last window ended make no window, and are left out. */
  @Override
  public void close() {
    if (stopped) {
      return;
    }
    stopped = true;
    try (out) {
      frames.finish();
    } catch (IOException e) {
      warn(e);
    }
  }

  private ByteWriter entry(Series series, int kind) {
    if (series.number() != current) {
      current = series.number();
      body.octet(Entry.SERIES).count(current);
    }
    return body.octet(kind);
  }

  private void flush() {
    frame.clear();
    room -= Sections.addRequired(frame, Entry.SECTION, body).length() + FrameFormat.FRAME_BYTES;
    try {
      if (room < 0) {
        Diagnostics.info(path + ": the recording has reached its limit, and stops");
        close();
      } else {
        frames.write(frame);
        out.flush();
      }
    } catch (IOException e) {
      stopped = true;
      warn(e);
    }
    body.clear();
  }

  private void warn(IOException fault) {
    Diagnostics.warn(path + ": the recording stops: " + IoFaults.reason(fault));
  }

  private static void moveEarlierAside(Path path) throws IOException {
    if (!Files.exists(path)) {
      Path folder = path.toAbsolutePath().getParent();
      if (folder != null && !Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
      return;
    }
    if (!Files.isRegularFile(path) || (Files.size(path) > 0 && !isRecording(path))) {
      throw new InputException(path + ": will not record over it, since it is no recording");
    }
    if (Files.size(path) > FrameFormat.HEADER_BYTES + FrameFormat.FRAME_BYTES) {
      Files.move(
          path, path.resolveSibling(path.getFileName() + ".1"), StandardCopyOption.ATOMIC_MOVE);
    }
  }

  private static boolean isRecording(Path path) throws IOException {
    try (InputStream in = new FileInputStream(path.toFile())) {
      return Playback.recognizes(in.readNBytes(FrameFormat.HEADER_BYTES));
    }
  }
}
