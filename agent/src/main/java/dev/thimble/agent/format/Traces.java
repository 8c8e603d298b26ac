package dev.thimble.agent.format;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.capture.Captures;
import dev.thimble.agent.format.io.ByteInput;
import dev.thimble.agent.format.io.ForeignFormats;
import dev.thimble.agent.format.io.Gunzip;
import dev.thimble.agent.format.io.Notices;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.SignalFlags;
import dev.thimble.agent.format.io.TraceReader;
import dev.thimble.agent.format.signal.RawBlocks;
import dev.thimble.agent.format.signal.Signals;
import dev.thimble.agent.format.text.TextTraces;
import dev.thimble.agent.format.text.infer.Arrival;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.UsageException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Opens a trace, finding its format from its content: pcap, pcapng, WAV, delimited text, JSON,
 * named readings, one number a line, or gzip of any of them.
 */
public final class Traces {
  private static final int MAX_GZIP_LAYERS = 3;

  private Traces() {}

  /** What messages call a file, or {@code -}. */
  public static String nameOf(String pathOrDash) {
    return pathOrDash.equals("-") ? "stdin" : pathOrDash;
  }

  /** Opens a file, a FIFO or a device, or standard input for {@code -}. */
  public static EventReader open(String pathOrDash, ReadOptions options) {
    return open(streamOf(pathOrDash), nameOf(pathOrDash), options);
  }

  /** The bytes of a file, or of standard input for {@code -}. */
  public static InputStream streamOf(String pathOrDash) {
    try {
      return pathOrDash.equals("-") ? System.in : new FileInputStream(pathOrDash);
    } catch (IOException e) {
      throw IoFaults.cannot("read", pathOrDash, e);
    }
  }

  /**
   * Opens a stream, which errors call {@code name}. How the stream divides its bytes among reads
   * makes no difference. It is closed with the reader, or at once if opening fails.
   */
  public static EventReader open(InputStream in, String name, ReadOptions options) {
    return open(new ByteInput(in, name), options);
  }

  /**
   * Opens several inputs as one, each with its own layout. The first that has an event gives the
   * shape. Each is opened, by {@code streams}, when its turn comes.
   */
  public static EventReader open(
      List<String> inputs, Function<String, InputStream> streams, ReadOptions options) {
    return inputs.size() == 1
        ? open(streams.apply(inputs.get(0)), nameOf(inputs.get(0)), options)
        : new JoinedTraces(inputs, streams, options);
  }

  /**
   * Opens a stream whose records are still to come. Waits for a capture's file header or for the
   * first row with a reading, and judges the layout from what has arrived by then.
   */
  public static EventReader openLive(InputStream in, String name, ReadOptions options) {
    return openStream(in, name, options, true);
  }

  /** The same for a file that grows. Its signal may be old, so its times start at 0. */
  public static EventReader openGrowing(InputStream in, String name, ReadOptions options) {
    return openStream(in, name, options, false);
  }

  /** Opens the outputs of a program that runs again and again. The first shows the layout. */
  public static EventReader openRuns(Parcels runs, String name, ReadOptions options) {
    return openParcels(
        new ParcelStream(runs, ParcelStream.Spelling.AS_IT_STANDS), name, options, Arrival.RUNS);
  }

  /** Opens messages. Each is one record, a number or a JSON object, with a column {@code topic}. */
  public static EventReader openMessages(Parcels messages, String name, ReadOptions options) {
    ParcelStream.Spelling spelling =
        options.pattern() == null ? ParcelStream.Spelling.JSON : ParcelStream.Spelling.AFTER_TOPIC;
    return openParcels(new ParcelStream(messages, spelling), name, options, Arrival.MESSAGES);
  }

  /** Refuses inputs that name standard input twice. */
  public static void requireStdinOnce(List<String> inputs) {
    if (inputs.indexOf("-") != inputs.lastIndexOf("-")) {
      throw new UsageException("standard input can be read only once, but - is given twice");
    }
  }

  private static EventReader openParcels(
      ParcelStream stream, String name, ReadOptions options, Arrival arrival) {
    return open(
        new ByteInput(stream, name),
        options,
        true,
        in -> null,
        (in, rows) -> TextTraces.openLive(in, rows, arrival));
  }

  private static EventReader openStream(
      InputStream stream, String name, ReadOptions options, boolean live) {
    return open(
        new ByteInput(stream, name),
        options,
        live,
        in -> Signals.open(in, options, live),
        (in, rows) -> TextTraces.openLive(in, rows, Arrival.LIVE));
  }

  static EventReader open(ByteInput raw, ReadOptions options) {
    return open(raw, options, false, in -> openRecording(in, options), TextTraces::open);
  }

  private static @Nullable EventReader openRecording(ByteInput in, ReadOptions options) {
    RawBlocks blocks = Signals.open(in, options, false);
    if (blocks != null) {
      blocks.allowThreads();
    }
    return blocks;
  }

  private static EventReader open(
      ByteInput raw,
      ReadOptions options,
      boolean live,
      Function<ByteInput, @Nullable EventReader> ofFrames,
      BiFunction<ByteInput, ReadOptions, EventReader> ofText) {
    try {
      ByteInput in = raw;
      // Raw frames may start with any bytes.
      boolean asItIs =
          options.midLine()
              || (options.settings().has(SignalFlags.FORMAT) && !raw.name().endsWith(".gz"));
      for (int layers = 0; !asItIs && Gunzip.recognizes(in); layers++) {
        if (layers == MAX_GZIP_LAYERS) {
          throw new InputException(in.name() + ": more than " + layers + " layers of gzip");
        }
        in = Gunzip.open(in, new Notices(options.quiet()));
      }
      EventReader signal = ofFrames.apply(in);
      if (signal != null) {
        return signal;
      }
      TraceReader capture = Captures.open(in, options);
      if (capture != null) {
        Signals.refuseSettings(options.settings(), "it is for signals, and this is a capture");
        return capture;
      }
      if (!options.midLine() && options.pattern() == null) {
        ForeignFormats.refuse(in);
      }
      ByteInput text = in;
      return Signals.ofText(in.name(), options, live, rows -> ofText.apply(text, rows));
    } catch (RuntimeException e) {
      raw.close();
      throw e;
    }
  }
}
