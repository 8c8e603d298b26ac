package dev.thimble.sim.cli;

import dev.thimble.agent.cli.SettingFlags;
import dev.thimble.agent.cli.WatchedTraces;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.UsageException;
import dev.thimble.agent.support.files.AtomicFile;
import dev.thimble.agent.support.files.Progress;
import dev.thimble.agent.support.settings.Numbers;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Spans;
import dev.thimble.core.table.TableKind;
import dev.thimble.sim.synth.Bursts;
import dev.thimble.sim.synth.Histogram;
import dev.thimble.sim.synth.MadeSignal;
import dev.thimble.sim.synth.Synthesizer;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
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
    description =
        "Makes a trace from a histogram, with bursts and drift, as CSV or JSON Lines; or a signal, as WAV.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class SynthCommand implements Runnable {
  private static final int MOST_DECIMALS = 340;
  private static final int ROWS_A_STEP = 1 << 12;
  private static final Setting<Long> COUNT =
      Setting.whole("count", "N", "Events to make. Default: 10000.", 0, Long.MAX_VALUE);
  private static final Setting<TableKind> TABLE =
      Setting.choice(
          "table",
          "The table that draws the bins, as for draw. Default: alias.",
          List.of(TableKind.values()));
  private static final Setting<Double> BIN_WIDTH =
      Setting.of(
          "bin_width",
          "W",
          "Spread each value evenly from its own to W above. Default: 0.",
          text -> Numbers.atLeast(text, 0));
  private static final Setting<Long> DECIMALS =
      Setting.whole(
          "decimals",
          "D",
          "Digits after the point. Default: as many as the values and the flags have.",
          0,
          MOST_DECIMALS);
  private static final Setting<Double> DRIFT =
      Setting.number(
          "drift", "D", "Move the values steadily, by this much from the first event to the last.");
  private static final Setting<Double> BURSTS =
      Setting.of(
          "bursts",
          "SHARE",
          "The share of the events that come in bursts, such as 0.1. Default: 0.",
          Numbers::ratio);
  private static final Setting<Double> BURST_LENGTH =
      Setting.of(
          "burst_length",
          "N",
          "The mean number of events in a burst. Default: 100.",
          text -> Numbers.atLeast(text, 1));
  private static final Setting<Double> BURST_SPEED =
      Setting.of(
          "burst_speed",
          "X",
          "How many times faster events come in a burst. Default: 10.",
          text -> Numbers.atLeast(text, 1));
  private static final Setting<Double> BURST_SHIFT =
      Setting.number("burst_shift", "D", "What a burst adds to the values. Default: 0.");
  private static final Setting<Long> EVERY =
      Setting.of(
          "every",
          "SPAN",
          "The time between events outside bursts. Default: 1s.",
          Spans::parseNanos);
  private static final Setting<Long> START =
      Setting.of(
          "start",
          "TIME",
          "The time of the first event. Default: 2025-01-01T00:00:00Z.",
          SynthCommand::parseStart);

  @Parameters(
      paramLabel = "HISTOGRAM",
      arity = "0..1",
      description =
          "Rows of a value and its weight; - for stdin. With --column and no --weight each row"
              + " counts once, so any trace will do.")
  private @Nullable String histogramFile;

  @Mixin
  private final SettingFlags own =
      new SettingFlags(
          COUNT,
          TABLE,
          BIN_WIDTH,
          DECIMALS,
          DRIFT,
          BURSTS,
          BURST_LENGTH,
          BURST_SPEED,
          BURST_SHIFT,
          EVERY,
          START);

  @Mixin private final SettingFlags signalFlags = new SettingFlags(SynthSignal.SETTINGS);

  @Option(names = "--out", paramLabel = "FILE", description = "Write here, not to standard output.")
  private @Nullable Path out;

  @Mixin private final SettingFlags inputFlags = new SettingFlags(ReadOptions.SETTINGS);
  @Mixin private SimFlags flags;
  @Spec private CommandSpec spec;

  @Override
  public void run() {
    MadeSignal signal = signalFlags.settings().get(SynthSignal.SIGNAL);
    if ((signal == null) == (histogramFile == null)) {
      throw new UsageException("give either a HISTOGRAM or --signal");
    }
    if (signal != null) {
      writeSignal(signal);
    } else if (signalFlags.settings().given().isEmpty()) {
      writeTrace(Objects.requireNonNull(histogramFile));
    } else {
      throw signalFlags.settings().given().iterator().next().fault("it is for --signal");
    }
  }

  private void writeSignal(MadeSignal signal) {
    if (flags.json()) {
      throw new UsageException("--json: a signal is written as WAV");
    }
    SynthSignal writer =
        new SynthSignal(
            signal, signalFlags.settings().over(own.settings()).over(inputFlags.settings()));
    try (AtomicFile file = out == null ? null : AtomicFile.create(out)) {
      try {
        writer.write(
            file == null ? new FileOutputStream(FileDescriptor.out) : file.stream(), flags.bits());
      } catch (IOException e) {
        throw file == null ? IoFaults.cannot("write", "standard output", e) : file.failure(e);
      }
      if (file != null) {
        file.commit();
      }
    }
  }

  private void writeTrace(String input) {
    Bursts bursts = bursts();
    long count = own.get(COUNT, 10_000L);
    long gap = own.get(EVERY, TimeUnit.SECONDS.toNanos(1));
    long first = own.get(START, parseStart("2025-01-01T00:00:00Z"));
    if ((double) count * (double) gap + Math.max(0, (double) first) >= 0x1p63) {
      throw EVERY.fault("must be short enough for the trace to end by 2262");
    }
    try (AtomicFile file =
        out == null ? null : AtomicFile.create(out, WatchedTraces.pathOf(input))) {
      Synthesizer synthesizer = synthesizer(input, bursts);
      Writer rows =
          file == null
              ? spec.commandLine().getOut()
              : new OutputStreamWriter(file.stream(), StandardCharsets.UTF_8);
      try {
        write(synthesizer, count, first, gap, rows);
      } catch (IOException e) {
        throw file == null ? IoFaults.cannot("write", "standard output", e) : file.failure(e);
      }
      if (file != null) {
        file.commit();
      }
    }
  }

  private Bursts bursts() {
    double share = own.get(BURSTS, 0.0);
    double length = own.get(BURST_LENGTH, 100.0);
    // At least one event parts two bursts.
    double most = length / (length + 1);
    if (share < 0 || share > most || share >= 1) {
      throw BURSTS.fault("must be from 0 to " + TextTable.rounded(most));
    }
    return new Bursts(share, length, own.get(BURST_SPEED, 10.0), own.get(BURST_SHIFT, 0.0));
  }

  private static long parseStart(String text) {
    try {
      return ChronoUnit.NANOS.between(Instant.EPOCH, Instant.parse(text));
    } catch (DateTimeException | ArithmeticException e) {
      throw new IllegalArgumentException(
          "must be a time such as 2025-01-01T00:00:00Z, from 1678 to 2261", e);
    }
  }

  private Synthesizer synthesizer(String input, Bursts bursts) {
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
    double binWidth = own.get(BIN_WIDTH, 0.0);
    double drift = own.get(DRIFT, 0.0);
    int digits = histogram.decimals();
    for (double number : new double[] {binWidth, drift, own.get(BURST_SHIFT, 0.0)}) {
      digits = Math.max(digits, Histogram.decimalsOf(number));
    }
    return new Synthesizer(
        histogram,
        own.get(TABLE, TableKind.ALIAS).build(histogram.weights()),
        binWidth,
        drift,
        bursts,
        own.get(DECIMALS, (long) digits).intValue());
  }

  private void write(Synthesizer synthesizer, long count, long first, long gap, Writer to)
      throws IOException {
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
