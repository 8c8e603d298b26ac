package dev.thimble.sim.replay;

import dev.thimble.agent.store.recording.Playback;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.IoFaults;
import java.io.BufferedInputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** One input of a replay, which can be read many times: a pipe is first copied to a file. */
final class TraceFile implements AutoCloseable {
  private static final int SNIFFED_BYTES = 16;

  private final String name;
  private final @Nullable FileChannel copy;
  private final long bytes;

  private TraceFile(String name, @Nullable FileChannel copy, long bytes) {
    this.name = name;
    this.copy = copy;
    this.bytes = bytes;
  }

  /** Opens a file, a pipe, or standard input for {@code -}. */
  static TraceFile open(String input) {
    if (input.equals("-")) {
      return copyOf(System.in, "stdin");
    }
    if (new File(input).isFile()) {
      return new TraceFile(input, null, new File(input).length());
    }
    try (InputStream in = new FileInputStream(input)) {
      return copyOf(in, input);
    } catch (IOException e) {
      throw IoFaults.cannot("read", input, e);
    }
  }

  private static TraceFile copyOf(InputStream in, String name) {
    try (StepProgress stage = new StepProgress("Copying " + name, 0)) {
      FileChannel copy = Scratch.openTemporary();
      return new TraceFile(name, copy, stage.watch(in).transferTo(Channels.newOutputStream(copy)));
    } catch (IOException e) {
      throw IoFaults.cannot("copy it to " + System.getProperty("java.io.tmpdir"), name, e);
    }
  }

  /** What messages call it. */
  String name() {
    return name;
  }

  /** Whether it is what a stream's {@code record} key saved, with or without gzip. */
  boolean isRecording() {
    try (InputStream in = unzipped()) {
      return Playback.recognizes(in.readNBytes(SNIFFED_BYTES));
    } catch (IOException e) {
      // Reading it as a trace will name the fault and its place.
      return false;
    }
  }

  /** Hands over the windows of a recording, as the device published them. */
  void play(Consumer<Report> sink) {
    try (InputStream in = unzipped()) {
      Playback.play(in, name, sink);
    } catch (IOException e) {
      throw IoFaults.cannot("read", name, e);
    }
  }

  long bytes() {
    return bytes;
  }

  /** Starts a pass, which ends any other. */
  InputStream read() {
    try {
      return stream();
    } catch (IOException e) {
      throw IoFaults.cannot("read", name, e);
    }
  }

  @Override
  public void close() {
    try {
      if (copy != null) {
        copy.close();
      }
    } catch (IOException e) {
      throw Scratch.failure(e);
    }
  }

  private InputStream unzipped() throws IOException {
    boolean zipped;
    try (InputStream in = stream()) {
      zipped = (in.read() | in.read() << 8) == GZIPInputStream.GZIP_MAGIC;
    }
    InputStream in = new BufferedInputStream(stream());
    try {
      return zipped ? new GZIPInputStream(in) : in;
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  private InputStream stream() throws IOException {
    if (copy == null) {
      return new FileInputStream(name);
    }
    return new FilterInputStream(Channels.newInputStream(copy.position(0))) {
      @Override
      public void close() {
        // The copy outlives each pass.
      }
    };
  }
}
