package dev.thimble.sim.fleet;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.thimble.agent.store.frame.FrameFormat;
import dev.thimble.agent.store.frame.FrameReader;
import dev.thimble.agent.store.snapshot.Snapshots;
import dev.thimble.agent.store.snapshot.SummaryCodec;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.json.Payload;
import dev.thimble.agent.summary.json.Published;
import dev.thimble.agent.summary.json.ResultReader;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.Printable;
import dev.thimble.agent.support.files.MarkedText;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.FilterReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;

/** Reads the windows of a snapshot or of published JSON Lines, or gzip of either, one at a time. */
public final class WindowFiles {
  private static final JsonFactory JSON =
      new JsonFactory().disable(JsonParser.Feature.AUTO_CLOSE_SOURCE);
  private static final int BUFFER_BYTES = 1 << 16;

  /** A file of windows of which a part is cut off or damaged. Others may be whole. */
  public static final class Damaged extends InputException {
    private static final long serialVersionUID = 1L;

    Damaged(String message, Throwable cause) {
      super(message, cause);
    }
  }

  private WindowFiles() {}

  /**
   * As {@link #read}, for a merge: summaries are left out with a warning, and a file that has
   * nothing else is refused.
   */
  public static void readMergeable(
      InputStream source,
      String name,
      boolean skipDamaged,
      BiConsumer<Summary, String> sink,
      Consumer<String> warn) {
    Occurrences summaries = new Occurrences();
    Occurrences full = new Occurrences();
    read(
        source,
        name,
        skipDamaged,
        (window, place) -> {
          if (window.payload() == Payload.FULL) {
            full.add(place);
            sink.accept(window.summary(), place);
          } else {
            summaries.add(place);
          }
        },
        warn);
    if (full.count() == 0 && summaries.count() > 0) {
      throw new InputException(
          name
              + ": it holds only summaries, which have no sample or census to merge; send the payload full or compact");
    }
    summaries.tell(MergeWarnings::summaries, warn);
  }

  /**
   * Gives {@code sink} each window and its place, such as {@code a.jsonl:14}. A last line that a
   * power cut left unfinished gets a warning; any other fault is an InputException. The caller
   * closes {@code source}.
   *
   * @param skipDamaged whether a cut end or a damaged line gets only a warning too
   */
  public static void read(
      InputStream source,
      String name,
      boolean skipDamaged,
      BiConsumer<Published, String> sink,
      Consumer<String> warn) {
    try {
      InputStream in = new BufferedInputStream(source, BUFFER_BYTES);
      byte[] start = peek(in);
      if (startsWith(start, 0x1F, 0x8B)) {
        in = new BufferedInputStream(new GZIPInputStream(in, BUFFER_BYTES), BUFFER_BYTES);
        start = peek(in);
      }
      if (Snapshots.FORMAT.recognizes(start)) {
        FrameReader frames = new FrameReader(Snapshots.FORMAT, in, name);
        for (Summary window; (window = frames.next(SummaryCodec::read)) != null; ) {
          sink.accept(new Published(window, Payload.FULL, Map.of(), Map.of()), frames.place());
        }
        return;
      }

      Reader text = new InputStreamReader(in, MarkedText.encodingOf(start));
      if (skipDamaged) {
        readWholeLines(new BufferedReader(new PaddingAsBlanks(text)), name, sink, warn);
      } else {
        readLines(new PaddingAsBlanks(text), name, sink, warn);
      }
    } catch (FrameReader.CutOff | EOFException e) {
      String cut = e instanceof EOFException ? name + ": the gzip data is cut off" : e.getMessage();
      if (!skipDamaged) {
        throw new Damaged(String.valueOf(cut), e);
      }
      warn.accept(cut + "; the windows before that are kept");
    } catch (IOException e) {
      throw IoFaults.cannot("read", name, e);
    }
  }

  private static void readWholeLines(
      BufferedReader text, String name, BiConsumer<Published, String> sink, Consumer<String> warn)
      throws IOException {
    Occurrences damaged = new Occurrences();
    long number = 0;
    for (String line; (line = text.readLine()) != null; ) {
      String place = name + ":" + ++number;
      Published window = null;
      // A writer that was cut short may have gone on with its next window on the same line.
      int start = line.indexOf('{');
      String opening =
          start < 0 ? "" : line.substring(start, Math.max(start + 1, line.indexOf(':', start)));
      for (int tries = 0; window == null && start >= 0 && tries < 2; tries++) {
        try (JsonParser json = JSON.createParser(line.substring(start))) {
          json.nextToken();
          window = ResultReader.read(json);
        } catch (JsonProcessingException | IllegalArgumentException e) {
          start = line.lastIndexOf(opening);
          if (tries == 0) {
            damaged.add(place);
          }
        }
      }
      if (window != null) {
        sink.accept(window, place);
      } else if (opening.isEmpty() && !line.matches("[\\s\\[\\],]*")) {
        damaged.add(place);
      }
    }
    damaged.tell(MergeWarnings::damaged, warn);
  }

  private static void readLines(
      PaddingAsBlanks text, String name, BiConsumer<Published, String> sink, Consumer<String> warn)
      throws IOException {
    try (JsonParser json = JSON.createParser(text)) {
      for (long windows = 0; ; windows++) {
        Published window;
        JsonToken first = null;
        String place = name;
        try {
          do {
            first = json.nextToken();
          } while (first == JsonToken.START_ARRAY || first == JsonToken.END_ARRAY);
          if (first == null) {
            return;
          }
          place = name + ":" + json.currentTokenLocation().getLineNr();
          window = ResultReader.read(json);
        } catch (JsonProcessingException | IllegalArgumentException e) {
          if (windows == 0 && first != JsonToken.START_OBJECT) {
            throw new InputException(
                name
                    + ": neither a snapshot nor Thimble's JSON Lines; `thimble-agent sample --snapshot` makes one of a trace",
                e);
          }
          if (windows > 0 && text.ended && first == JsonToken.START_OBJECT) {
            warn.accept(place + ": the last window is cut off, and is left out");
            return;
          }
          String cause =
              e instanceof JsonProcessingException
                  ? "the line is cut off or damaged"
                  : e.getMessage();
          String line = name + ":" + json.currentLocation().getLineNr();
          throw new Damaged(
              Printable.of(
                  line + ": not a Thimble window: " + (text.ended ? "it is cut off" : cause)),
              e);
        }
        sink.accept(window, place);
      }
    }
  }

  private static byte[] peek(InputStream in) throws IOException {
    in.mark(FrameFormat.HEADER_BYTES);
    byte[] start = in.readNBytes(FrameFormat.HEADER_BYTES);
    in.reset();
    return start;
  }

  private static boolean startsWith(byte[] bytes, int first, int second) {
    return bytes.length > 1 && bytes[0] == (byte) first && bytes[1] == (byte) second;
  }

  /** Hides a byte-order mark, and the NUL bytes that a power cut leaves. */
  private static final class PaddingAsBlanks extends FilterReader {
    private boolean started;
    private boolean ended;

    PaddingAsBlanks(Reader in) {
      super(in);
    }

    @Override
    public int read(char[] into, int offset, int length) throws IOException {
      int count = in.read(into, offset, length);
      for (int i = offset; i < offset + count; i++) {
        into[i] = into[i] == '\0' || (!started && into[i] == '\uFEFF') ? ' ' : into[i];
        started = true;
      }
      ended = count < 0;
      return count;
    }
  }
}
