package dev.thimble.agent.cli;

import dev.thimble.agent.entropy.Entropy;
import dev.thimble.agent.entropy.StreamEntropy;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.store.snapshot.Snapshots;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.fit.Fitter;
import dev.thimble.agent.summary.json.Payload;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.files.Progress;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.window.TraceWindows;
import dev.thimble.agent.window.series.SeriesListener;
import dev.thimble.agent.window.spec.SampleSettings;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.agent.window.spec.WindowRule;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code thimble-agent sample}. */
final class SampleCommand implements Subcommand {
  private static final Setting<Long> SEED =
      Setting.whole("seed", "N", "Make the run repeatable.", Long.MIN_VALUE, Long.MAX_VALUE);
  private static final Setting<String> ENTROPY =
      Setting.text(
          "entropy",
          "auto|hwrng|os|FILE",
          "Where random bits come from. Default: the hardware RNG, or else the OS.");
  private static final Setting<String> RECORD_ENTROPY =
      Setting.text(
          "record_entropy", "FILE", "Save the bits used; --entropy FILE then repeats the run.");
  private static final Setting<String> OUT =
      Setting.text(
          "out", "FILE", "Save the sampled packets or rows, whole, in the input's format.");
  private static final Setting<String> SNAPSHOT =
      Setting.text(
          "snapshot", "FILE", "Save the results in the form that thimble-sim merge takes.");
  private static final Setting<Boolean> JSON =
      Setting.toggle("json", "Print one JSON object a line, one for each result.");

  @Override
  public String name() {
    return "sample";
  }

  @Override
  public String description() {
    return "Counts a capture or a log, takes a fair sample of it, and says how far each answer can be off.";
  }

  @Override
  public Operands operands() {
    return new Operands(
        "INPUT",
        "Files, or - for standard input, read in order as one stream: pcap, pcapng, WAV, CSV, JSON, a"
            + " device's log, or gzip of any of them.",
        true);
  }

  @Override
  public List<Setting<?>> flags() {
    return Settings.concat(
        SampleSettings.ALL,
        List.of(WindowRule.WINDOW),
        ReadOptions.SETTINGS,
        List.of(
            SEED, ENTROPY, RECORD_ENTROPY, OUT, SNAPSHOT, JSON, Payload.SETTING, Fitter.SETTING));
  }

  @Override
  public Map<String, List<Setting<?>>> flagGroups() {
    Map<String, String> keys = new LinkedHashMap<>();
    keys.put("Common", "column per window size fraction quantile json");
    keys.put(
        "Saving and sending",
        "snapshot out payload fit attach attach_bytes extremes alarm holdoff");
    keys.put("Packets", "top count_distinct counters weight anonymize");
    keys.put("Sound and vibration", "block channel format channels sample_rate full_scale");
    keys.put("Units", "unit scale offset rate");
    keys.put(
        "Reading text; inspect shows what is guessed",
        "missing pattern syntax delimiter header first_row decimal radix encoding time_column time_unit date_order");
    keys.put("Random bits", "seed entropy record_entropy");
    Map<String, Setting<?>> left = new LinkedHashMap<>();
    flags().forEach(flag -> left.put(flag.key(), flag));
    Map<String, List<Setting<?>>> groups = new LinkedHashMap<>();
    keys.forEach(
        (heading, names) ->
            groups.put(
                heading,
                Stream.of(names.split(" ", -1))
                    .<Setting<?>>map(key -> Objects.requireNonNull(left.remove(key)))
                    .toList()));
    groups.put("Samplers, accuracy and memory", List.copyOf(left.values()));
    return groups;
  }

  @Override
  public List<String> examples() {
    return List.of(
        "The temperature of each room, hour by hour:",
        "thimble-agent sample log.csv --column temp --per room --window 1h",
        "Who sends the most bytes, with 64 real packets:",
        "thimble-agent sample link.pcap --top src:bytes --size 64 --out kept.pcap");
  }

  @Override
  public void run(Settings flags, List<String> inputs, PrintWriter out, PrintWriter err) {
    SampleSpec spec = SampleSpec.of(flags).withRecords(flags.has(OUT));
    Long seed = flags.get(SEED);
    if (seed != null && flags.has(ENTROPY)) {
      throw SEED.fault("give a seed or --entropy, not both");
    }
    if (flags.has(OUT) && !spec.kind().hasSlots()) {
      throw OUT.fault("distinct keeps values, not rows or packets");
    }

    if (seed != null) {
      sample(inputs, flags, spec, out, Entropy.seeded(seed, 0));
      return;
    }
    try (Entropy source = Entropy.open(flags.get(ENTROPY, "auto"))) {
      sample(inputs, flags, spec, out, source.newStream());
    }
  }

  private static void sample(
      List<String> inputs,
      Settings flags,
      SampleSpec spec,
      PrintWriter stdout,
      StreamEntropy fresh) {
    WindowRule rule = flags.get(WindowRule.WINDOW, WindowRule.WHOLE);
    ReadOptions options =
        ReadOptions.of(flags).withNeedsTimes(rule.nanos() > 0 || spec.needsTimes());
    String out = flags.get(OUT);
    String snapshot = flags.get(SNAPSHOT);
    String recordEntropy = flags.get(RECORD_ENTROPY);
    try (Progress progress = WatchedTraces.progressOf(inputs);
        EventReader reader = WatchedTraces.open(inputs, options, progress);
        SampleFiles files = new SampleFiles(filesRead(inputs, flags.get(ENTROPY)))) {
      EventReader events =
          out == null ? reader : files.keepRecords(Path.of(out), reader, spec.mostResults() > 1);
      Snapshots saved = snapshot == null ? null : files.keepSnapshot(Path.of(snapshot));
      StreamEntropy bits =
          recordEntropy == null ? fresh : files.recordEntropy(Path.of(recordEntropy), fresh);
      // A seed gives fitting bits of its own, so that a fitted sample is a part of the unfitted
      // one.
      Long seed = flags.get(SEED);
      SampleResults sink =
          new SampleResults(
              spec,
              stdout,
              flags.get(JSON, false) ? flags.get(Payload.SETTING, Payload.FULL) : null,
              saved,
              flags.get(Fitter.SETTING),
              (seed == null ? bits : Entropy.seeded(seed, 1)).bits());
      sink.requireRoom(events.shape());
      new TraceWindows(
              events,
              bits,
              results -> {
                files.addRecords(results);
                progress.erase();
                for (Summary result : results) {
                  sink.add(result);
                }
              })
          .run(spec, rule, SeriesListener.PLAIN);
      files.commit();
      String skipped = TraceWindows.describeSkipped(reader);
      if (skipped != null) {
        Diagnostics.warn(skipped);
      }
    }
  }

  private static List<Path> filesRead(List<String> inputs, @Nullable String entropy) {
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
