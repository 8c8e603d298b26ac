package dev.thimble.agent.cli;

import dev.thimble.agent.entropy.Entropy;
import dev.thimble.agent.entropy.StreamEntropy;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.output.ReportPrinter;
import dev.thimble.agent.summary.Payload;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.support.Printable;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.files.Progress;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.window.SampleSettings;
import dev.thimble.agent.window.SampleSpec;
import dev.thimble.agent.window.SeriesListener;
import dev.thimble.agent.window.TraceWindows;
import dev.thimble.agent.window.WindowRule;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code thimble-agent sample}. */
@Command(
    name = "sample",
    description = "Takes a fair sample of a capture or a log, and says how far it can be off.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class SampleCommand implements Runnable {
  @Spec private CommandSpec command;

  @Parameters(
      paramLabel = "INPUT",
      arity = "1..*",
      description =
          "Files, or - for standard input, read in order as one stream: pcap, pcapng, CSV, JSON, a device's log, or gzip of any of them.")
  private List<String> inputs;

  @Mixin
  private final SettingFlags flags =
      new SettingFlags(
          Settings.concat(
              SampleSettings.ALL,
              List.of(WindowRule.WINDOW),
              ReadOptions.SETTINGS,
              List.of(Payload.SETTING)));

  @Option(names = "--seed", paramLabel = "N", description = "Make the run repeatable.")
  private @Nullable Long seed;

  @Option(
      names = "--entropy",
      paramLabel = "auto|hwrng|os|FILE",
      description = "Where random bits come from. Default: the hardware RNG, or else the OS.")
  private @Nullable String entropy;

  @Option(
      names = "--record-entropy",
      paramLabel = "FILE",
      description = "Save the bits used; --entropy FILE then repeats the run.")
  private @Nullable Path recordEntropy;

  @Option(
      names = "--out",
      paramLabel = "FILE",
      description = "Save the sampled packets or rows, whole, in the input's format.")
  private @Nullable Path out;

  @Option(
      names = "--snapshot",
      paramLabel = "FILE",
      description = "Save the sample in the form that thimble-sim merge takes.")
  private @Nullable Path snapshot;

  @Option(names = "--json", description = "Print one JSON object a line, one for each result.")
  private boolean json;

  @Override
  public void run() {
    Settings settings = flags.settings();
    ReadOptions asked = ReadOptions.of(settings);
    SampleSpec spec = SampleSpec.of(settings).withRecords(out != null);
    WindowRule rule = settings.get(WindowRule.WINDOW, WindowRule.WHOLE);
    if (seed != null && entropy != null) {
      throw new SettingException("seed", "give a seed or --entropy, not both");
    }
    if (out != null && !spec.kind().hasSlots()) {
      throw new SettingException("out", "distinct keeps values, not rows or packets");
    }
    ReadOptions options = asked.withNeedsTimes(rule.nanos() > 0 || spec.needsTimes());
    if (seed != null) {
      sample(spec, options, rule, Entropy.seeded(seed, 0));
      return;
    }
    try (Entropy source = Entropy.open(entropy == null ? "auto" : entropy)) {
      sample(spec, options, rule, source.newStream());
    }
  }

  private void sample(SampleSpec spec, ReadOptions options, WindowRule rule, StreamEntropy fresh) {
    ReportPrinter printer =
        new ReportPrinter(
            command.commandLine().getOut(),
            json,
            flags.settings().get(Payload.SETTING, Payload.FULL));
    try (Progress progress = WatchedTraces.progressOf(inputs);
        EventReader reader = WatchedTraces.open(inputs, options, progress);
        SampleFiles files = new SampleFiles(filesRead())) {
      EventReader events =
          out == null ? reader : files.keepRecords(out, reader, spec.mostResults() > 1);
      if (snapshot != null) {
        files.keepSnapshot(snapshot);
      }
      StreamEntropy bits =
          recordEntropy == null ? fresh : files.recordEntropy(recordEntropy, fresh);
      new TraceWindows(
              events,
              bits,
              results -> {
                files.add(results);
                progress.erase();
                for (Summary result : results) {
                  printer.print(spec.report(result));
                }
              })
          .run(spec, rule, SeriesListener.PLAIN);
      files.commit();
      String skipped = TraceWindows.describeSkipped(reader);
      if (skipped != null) {
        Logger.warn("{}", Printable.of(skipped));
      }
    }
  }

  private List<Path> filesRead() {
    List<Path> paths = new ArrayList<>();
    for (String input : inputs) {
      paths.add(WatchedTraces.pathOf(input));
    }
    if (entropy != null && !Entropy.NAMES.contains(entropy)) {
      paths.add(Path.of(entropy));
    }
    return paths;
  }
}
