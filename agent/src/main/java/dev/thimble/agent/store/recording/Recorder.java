package dev.thimble.agent.store.recording;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.store.ByteWriter;
import dev.thimble.agent.store.FrameFormat;
import dev.thimble.agent.store.FrameWriter;
import dev.thimble.agent.store.SpecCodec;
import dev.thimble.agent.store.SummaryCodec;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.files.AtomicFile;
import dev.thimble.agent.window.SampleSpec;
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
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/**
 * Saves a stream's events, window boundaries and random bits, so that {@link Playback} can make its
 * windows again. At its limit, or on a failed write, it says so and stops; the stream goes on.
 * Allocates nothing per event. Not thread-safe.
 */
public final class Recorder implements AutoCloseable {
  private static final int FRAME_BYTES = 16 << 10;
  private static final int FRAMING_BYTES = 2 * Integer.BYTES;

  private final Path path;
  private final OutputStream out;
  private final FrameWriter frames;
  private final ByteWriter body = new ByteWriter();
  private final Flow flow = new Flow();
  private long room;
  private long lastTime;
  private @Nullable SampleSpec spec;
  private @Nullable EventShape shape;
  private boolean stopped;

  /** Starts a private file of at most {@code limit} bytes. An earlier recording moves to NAME.1. */
  public Recorder(Path path, long limit) {
    this.path = path;
    room = limit - FrameFormat.HEADER_BYTES - FRAMING_BYTES;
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

  /** Notes a new sampler; {@code state} is empty, or that of a window that resumes. */
  public void begin(SampleSpec newSpec, EventShape newShape, byte[] state) {
    spec = newSpec;
    shape = newShape;
    if (!stopped) {
      SpecCodec.writeSpec(body.octet(Entry.BEGIN), newSpec);
      SpecCodec.writeShape(body, newShape).block(state);
    }
  }

  /** Notes a byte of randomness, before the event or the close that draws it. */
  public void randomByte(int value) {
    if (!stopped) {
      body.octet(Entry.RANDOM_BYTE).octet(value);
    }
  }

  /** Notes an event that the window took. */
  public void event(Event event) {
    if (stopped || spec == null || shape == null) {
      return;
    }
    long word = Double.doubleToLongBits(event.value());
    if (event.isWhole() && word == Double.doubleToLongBits((double) event.wholeValue())) {
      body.octet(Entry.WHOLE_EVENT).signed(event.wholeValue());
    } else {
      body.octet(Entry.REAL_EVENT).word(word);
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
    if (shape.packets()) {
      event.flow(flow);
      for (int i = 0; i < Flow.WORDS; i++) {
        body.count(flow.word(i));
      }
    }
    if (spec.keepsRecords()) {
      body.count(event.recordLength());
    }
    if (body.length() >= FRAME_BYTES) {
      flush();
    }
  }

  /** Notes the end of a window. */
  public void closeWindow(Label label, boolean zoned, long skipped, long dropped) {
    if (!stopped) {
      SummaryCodec.writeLabel(body.octet(Entry.CLOSE), label);
      body.flag(zoned).count(skipped).count(dropped);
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

  private void flush() {
    room -= body.length() + FRAMING_BYTES;
    try {
      if (room < 0) {
        Logger.info("{}: the recording has reached its limit, and stops", path);
        close();
      } else {
        frames.write(body);
        out.flush();
      }
    } catch (IOException e) {
      stopped = true;
      warn(e);
    }
    body.clear();
  }

  private void warn(IOException fault) {
    Logger.warn("{}: the recording stops: {}", path, IoFaults.reason(fault));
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
    if (Files.size(path) > FrameFormat.HEADER_BYTES + FRAMING_BYTES) {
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
