package dev.thimble.sim.cli;

import dev.thimble.agent.cli.Count;
import dev.thimble.agent.cli.SettingFlags;
import dev.thimble.agent.cli.WatchedTraces;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.files.AtomicFile;
import dev.thimble.agent.support.files.Progress;
import dev.thimble.agent.support.settings.Spans;
import dev.thimble.core.table.TableKind;
import dev.thimble.sim.synth.Bursts;
import dev.thimble.sim.synth.Histogram;
import dev.thimble.sim.synth.Synthesizer;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code thimble-sim synth}. */
@Command(
    name = "synth",
    description = "Makes a trace from a histogram, with bursts and drift, as CSV or JSON Lines.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class SynthCommand implements Runnable {
  private static final int MOST_DECIMALS = 340;
  private static final int ROWS_A_STEP = 1 << 12;

  @Parameters(
      paramLabel = "HISTOGRAM",
      description =
          "Rows of a value and its weight; - for stdin. With --column and no --weight each row"
              + " counts once, so any trace will do.")
  private String input;

  @Option(
      names = "--count",
      paramLabel = "N",
      converter = Count.class,
      description = "Events to make. Default: 10000.")
  private long count = 10_000;

  @Option(
      names = "--table",
      paramLabel = "NAME",
      description = "The table that draws the bins, as for draw. Default: alias.")
  private TableKind table = TableKind.ALIAS;

  @Option(
      names = "--bin-width",
      paramLabel = "W",
      description = "Spread each value evenly from its own to W above. Default: 0.")
  private double binWidth;

  @Option(
      names = "--decimals",
      paramLabel = "D",
      description = "Digits after the point. Default: as many as the values and the flags have.")
  private @Nullable Integer decimals;

  @Option(
      names = "--drift",
      paramLabel = "D",
      description = "Move the values steadily, by this much from the first event to the last.")
  private double drift;

  @Option(
      names = "--bursts",
      paramLabel = "SHARE",
      converter = Ratio.class,
      description = "The share of the events that come in bursts, such as 0.1. Default: 0.")
  private double burstShare;

  @Option(
      names = "--burst-length",
      paramLabel = "N",
      description = "The mean number of events in a burst. Default: 100.")
  private double burstLength = 100;

  @Option(
      names = "--burst-speed",
      paramLabel = "X",
      description = "How many times faster events come in a burst. Default: 10.")
  private double burstSpeed = 10;

  @Option(
      names = "--burst-shift",
      paramLabel = "D",
      description = "What a burst adds to the values. Default: 0.")
  private double burstShift;

  @Option(
      names = "--every",
      paramLabel = "SPAN",
      description = "The time between events outside bursts. Default: 1s.")
  private String every = "1s";

  @Option(
      names = "--start",
      paramLabel = "TIME",
      description = "The time of the first event. Default: 2025-01-01T00:00:00Z.")
  private String start = "2025-01-01T00:00:00Z";

  @Option(names = "--out", paramLabel = "FILE", description = "Write here, not to standard output.")
  private @Nullable Path out;

  @Mixin private final SettingFlags inputFlags = new SettingFlags(ReadOptions.SETTINGS);
  @Mixin private SimFlags flags;
  @Spec private CommandSpec spec;

  @Override
  public void run() {
    checkNumbers();
    long gap = gapNanos();
    long first = startNanos(gap);
    try (AtomicFile file =
        out == null ? null : AtomicFile.create(out, WatchedTraces.pathOf(input))) {
      Synthesizer synthesizer = synthesizer();
      Writer rows =
          file == null
              ? spec.commandLine().getOut()
              : new OutputStreamWriter(file.stream(), StandardCharsets.UTF_8);
      try {
        write(synthesizer, first, gap, rows);
      } catch (IOException e) {
        throw file == null ? IoFaults.cannot("write", "standard output", e) : file.failure(e);
      }
      if (file != null) {
        file.commit();
      }
    }
  }

  private void checkNumbers() {
    require(count >= 0, "count", "0 or more");
    require(binWidth >= 0 && Double.isFinite(binWidth), "bin_width", "0 or more");
    require(
        decimals == null || (decimals >= 0 && decimals <= MOST_DECIMALS),
        "decimals",
        "from 0 to " + MOST_DECIMALS);
    require(Double.isFinite(drift), "drift", "a number");
    require(Double.isFinite(burstShift), "burst_shift", "a number");
    require(burstSpeed >= 1 && Double.isFinite(burstSpeed), "burst_speed", "1 or more");
    require(burstLength >= 1 && Double.isFinite(burstLength), "burst_length", "1 or more");
    // At least one event parts two bursts.
    double most = burstLength / (burstLength + 1);
    require(
        burstShare >= 0 && burstShare <= most && burstShare < 1,
        "bursts",
        "from 0 to " + TextTable.rounded(most));
  }

  private static void require(boolean valid, String key, String range) {
    if (!valid) {
      throw new SettingException(key, "must be " + range);
    }
  }

  private long gapNanos() {
    try {
      return Spans.parseNanos(every);
    } catch (IllegalArgumentException e) {
      throw new SettingException("every", String.valueOf(e.getMessage()));
    }
  }

  private long startNanos(long gap) {
    long first;
    try {
      first = ChronoUnit.NANOS.between(Instant.EPOCH, Instant.parse(start));
    } catch (DateTimeException | ArithmeticException e) {
      throw new SettingException(
          "start", "must be a time such as 2025-01-01T00:00:00Z, from 1678 to 2261");
    }
    require(
        (double) count * (double) gap + Math.max(0, (double) first) < 0x1p63,
        "every",
        "short enough for the trace to end by 2262");
    return first;
  }

  private Synthesizer synthesizer() {
    ReadOptions options = ReadOptions.of(inputFlags.settings());
    if (options.change() != null) {
      throw new SettingException("change", "synth has no use for it");
    }
    String name = Traces.nameOf(input);
    if (options.column() == null) {
      options =
          options
              .with(ReadOptions.COLUMN, "1")
              .with(ReadOptions.WEIGHT, options.weight() == null ? "2" : options.weight());
      Diagnostics.info(
          name
              + ": reading values from column 1 and weights from column "
              + options.weight()
              + "; --column and --weight choose others");
    }
    Histogram histogram;
    try (EventReader reader = Traces.open(input, options)) {
      histogram = Histogram.read(reader, name);
    }
    int digits = histogram.decimals();
    for (double number : new double[] {binWidth, drift, burstShift}) {
      digits = Math.max(digits, Histogram.decimalsOf(number));
    }
    return new Synthesizer(
        histogram,
        table.build(histogram.weights()),
        binWidth,
        drift,
        new Bursts(burstShare, burstLength, burstSpeed, burstShift),
        decimals == null ? digits : decimals);
  }

  private void write(Synthesizer synthesizer, long first, long gap, Writer to) throws IOException {
    boolean json = flags.json();
    StringBuilder rows = new StringBuilder(json ? "" : "time,value\n");
    long[] made = {0};
    try (Progress progress = new Progress("Writing", count)) {
      synthesizer.run(
          count,
          first,
          gap,
          flags.bits(),
          (time, value) -> {
            rows.append(json ? "{\"time\":\"" : "").append(Formatting.time(time, true));
            rows.append(json ? "\",\"value\":" : ",").append(value.toPlainString());
            rows.append(json ? "}\n" : "\n");
            if (++made[0] % ROWS_A_STEP == 0) {
              flush(rows, to);
              progress.advance(ROWS_A_STEP);
            }
          });
    }
    flush(rows, to);
  }

  private static void flush(StringBuilder rows, Writer to) throws IOException {
    to.append(rows).flush();
    rows.setLength(0);
    if (to instanceof PrintWriter printer && printer.checkError()) {
      throw new IOException("it is closed or full");
    }
  }
}
