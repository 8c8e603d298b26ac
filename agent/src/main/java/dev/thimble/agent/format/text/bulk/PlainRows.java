package dev.thimble.agent.format.text.bulk;

import dev.thimble.agent.event.Key;
import dev.thimble.agent.event.ValueRun;
import dev.thimble.agent.format.io.Block;
import dev.thimble.agent.format.io.ByteInput;
import dev.thimble.agent.format.io.Bytes;
import dev.thimble.agent.format.io.KeyParts;
import dev.thimble.agent.format.io.ReadAhead;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.text.scan.Lines;
import dev.thimble.agent.format.text.syntax.DelimitedRow;
import dev.thimble.agent.format.text.syntax.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The fast path of text: hands out the rows that {@link RunParser} finds plain. Any other is left
 * to the general path, which would give the same for plain rows. It never waits for input.
 *
 * <p>A long text is parsed ahead on other threads. Its rows still come out one by one and in order,
 * so no result depends on the number of threads.
 */
public final class PlainRows implements ValueRun {
  // Threads would only slow a shorter text.
  private static final int BYTES_BEFORE_THREADS = 2 << 20;

  private final Lines lines;
  private final ByteInput in;
  private final Row row;
  private final TextEncoding encoding;
  private final Supplier<RunParser> parsers;
  private final RunParser parser;
  private final RowRun own;
  private final KeyParts parts = new KeyParts();
  private int threads;
  private @Nullable ReadAhead<Parsed> ahead;

  private RowRun run;
  // The rows of the run that were given, and that the lines have passed; then the bounds of those
  // that are plain and follow each other.
  private int taken;
  private int located;
  private int ready;
  private int firstReady;
  // The end of the buffered bytes when the run was chosen, by which a later read is known.
  private long buffered;
  private long runsChosen;

  private static final class Parsed extends Block {
    final RowRun run;

    Parsed(RowRun run) {
      this.run = run;
    }

    void parseWith(RunParser parser) {
      int end = START + length();
      int first = START + 1;
      while (first < end && !RunParser.endsLine(bytes(), first - 1, end)) {
        first++;
      }
      parser.parse(bytes(), first, end, offset() + first - START, run);
    }
  }

  public PlainRows(Lines lines, Row row, TextEncoding encoding, Supplier<RunParser> parsers) {
    this.lines = lines;
    this.row = row;
    this.encoding = encoding;
    this.parsers = parsers;
    in = lines.in;
    parser = parsers.get();
    own = parser.newRun(RunParser.BATCH);
    run = own;
  }

  /** Lets so many threads read and parse ahead, if the text turns out to be long. */
  public void allowThreads(int most) {
    threads = most;
  }

  /** Moves to the next row; or returns false, with the lines before a row that is not plain. */
  public boolean next() {
    if (taken < ready || resume()) {
      taken++;
      return true;
    }
    return false;
  }

  /** One of the values of the row last given. */
  public double value(int index) {
    return run.values[index][taken - 1];
  }

  @Override
  public int length() {
    return ready - taken;
  }

  @Override
  public double[] values(int column) {
    return run.values[column];
  }

  @Override
  public int start() {
    return taken;
  }

  @Override
  public void pass(int records) {
    taken += records;
  }

  @Override
  public void key(int index, Key into) {
    row.point(in.bytes(), base() + run.keyFroms[index], base() + run.keyTos[index]);
    row.from = row.start;
    row.to = row.end;
    row.appendTo(parts.begin(), encoding);
    parts.addTo(into, 0, 1);
  }

  @Override
  public int keyNumber(int index) {
    return run.keyNumbers[index];
  }

  @Override
  public long numbering() {
    return runsChosen;
  }

  /** Whether the row last given starts with the same date as a plain row just before it. */
  public boolean repeatsDate() {
    if (taken - 2 < firstReady || !(row instanceof DelimitedRow)) {
      return false;
    }
    byte[] bytes = in.bytes();
    int start = base() + run.starts[taken - 1];
    int before = base() + run.starts[taken - 2];
    // Twelve bytes hold a date of ten, with its quote.
    return Bytes.isDigit(bytes[start + (bytes[start] == '"' ? 1 : 0)])
        && Bytes.word(bytes, start) == Bytes.word(bytes, before)
        && Bytes.word(bytes, start + 4) == Bytes.word(bytes, before + 4);
  }

  /** Moves the lines to the row last given. Most rows are never looked at again. */
  public void locate() {
    if (located < taken) {
      int base = base();
      int last = taken - 1;
      lines.accept(
          taken - located,
          base + run.starts[last],
          base + run.ends[last],
          base + run.starts[taken]);
      located = taken;
    }
  }

  /** The index in the buffer from which the run's offsets count. */
  private int base() {
    return in.position() - run.starts[located];
  }

  /** Passes the lines that the general path took, and finds the plain ones that follow. */
  private boolean resume() {
    locate();
    long offset = in.offset();
    // After a read, a block's run belongs to another thread.
    if ((run != own && buffered != offset + in.buffered()) || !run.covers(offset)) {
      chooseRun(offset);
    }
    while (taken < run.count && run.origin + run.starts[taken] < offset) {
      taken++;
    }
    located = taken;
    firstReady = taken;
    ready = taken;
    if (run.origin + run.starts[taken] == offset && lines.atLineStart()) {
      while (ready < run.count && run.plain[ready]) {
        ready++;
      }
    }
    return taken < ready;
  }

  private void chooseRun(long offset) {
    if (threads > 0 && ahead == null && offset >= BYTES_BEFORE_THREADS) {
      ahead = startThreads();
    }
    Parsed block = ahead == null ? null : ahead.current();
    taken = 0;
    runsChosen++;
    buffered = offset + in.buffered();
    if (block != null && block.length() > 0 && block.run.covers(offset)) {
      run = block.run;
    } else {
      run = own;
      parser.parse(in.bytes(), in.position(), in.limit(), offset, own);
    }
  }

  private ReadAhead<Parsed> startThreads() {
    List<Consumer<Parsed>> jobs = new ArrayList<>();
    while (jobs.size() < threads) {
      RunParser another = parsers.get();
      jobs.add(block -> block.parseWith(another));
    }
    return in.readAhead(jobs, () -> new Parsed(parser.newRun(Block.CAPACITY)));
  }
}
