package dev.thimble.sim.cli;

import dev.thimble.agent.cli.Commands;
import dev.thimble.agent.cli.SettingFlags;
import dev.thimble.agent.cli.WatchedTraces;
import dev.thimble.agent.config.Config;
import dev.thimble.agent.config.Configs;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.output.ReportPrinter;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.UsageException;
import dev.thimble.agent.support.files.AtomicFile;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.window.spec.SampleSettings;
import dev.thimble.agent.window.spec.WindowRule;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.sim.replay.DailyBytes;
import dev.thimble.sim.replay.Evaluation;
import dev.thimble.sim.replay.Experiment;
import dev.thimble.sim.replay.Plan;
import dev.thimble.sim.replay.Plans;
import dev.thimble.sim.replay.Recommendation;
import dev.thimble.sim.replay.Replay;
import dev.thimble.sim.replay.TraceFiles;
import dev.thimble.sim.report.EvaluationJson;
import dev.thimble.sim.report.HtmlReport;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code thimble-sim replay}. */
@Command(
    name = "replay",
    description = "Runs samplers over a trace many times, and compares with the exact answers.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class ReplayCommand implements Callable<Integer> {
  private static final int DEFAULT_TRIALS = 100;
  private static final int MOST_THREADS = 1024;
  // Small enough that any reader of JSON keeps it exact.
  private static final int SEED_BITS = 48;
  private static final Setting<Integer> TRIALS =
      Setting.count(
          "trials", "T", "How often to run each sampler. Default: 100.", Integer.MAX_VALUE);
  private static final Setting<Integer> THREADS =
      Setting.count(
          "threads",
          "N",
          "The most threads to use; results do not depend on it. Default: all cores.",
          MOST_THREADS);

  @Parameters(
      paramLabel = "INPUT",
      arity = "1..*",
      description =
          "Anything that thimble-agent sample reads, or - for standard input; several are read in"
              + " order as one trace. An agent's recording gives the device's own windows again.")
  private List<String> inputs;

  @Mixin private PlanFlags planFlags;

  @Mixin private final SettingFlags own = new SettingFlags(TRIALS, THREADS);

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Also write the results with charts, as one page that works offline.")
  private @Nullable Path report;

  @Mixin
  private final SettingFlags settingFlags =
      new SettingFlags(
          Settings.concat(
              List.of(WindowRule.WINDOW), SampleSettings.PARAMETERS, ReadOptions.SETTINGS));

  @Mixin private SimFlags flags;
  @Spec private CommandSpec spec;

  @Override
  public Integer call() {
    int count = own.get(TRIALS, DEFAULT_TRIALS);
    int workers =
        own.get(THREADS, Math.min(MOST_THREADS, Runtime.getRuntime().availableProcessors()));
    Settings settings = settingFlags.settings();
    Long given = flags.seed();
    long seed = given == null ? flags.bits().nextBits(SEED_BITS) : given;
    List<Plan> plans = plans(settings);
    try (AtomicFile page = report == null ? null : AtomicFile.create(report, filesRead());
        TraceFiles trace = TraceFiles.open(inputs);
        Replay replay =
            new Replay(
                trace,
                seed,
                workers,
                page != null || plans.stream().anyMatch(plan -> !plan.rule().isWhole()))) {
      if (trace.isRecording()) {
        playBack(trace);
        return 0;
      }
      Map<Plan, RuntimeException> refused = new LinkedHashMap<>();
      List<Experiment> experiments = replay.prepare(plans, refused::put);
      int status = explain(refused, experiments.isEmpty(), plans.size());
      Config config =
          planFlags.config == null ? null : Configs.read(planFlags.config, Configs.SYSFS);
      List<DailyBytes> bytes = DailyBytes.of(experiments, trace.bytes(), config);
      List<Evaluation> evaluations =
          run(experiments, bytes, count, settings.get(SampleSettings.ERROR), seed);
      if (page != null && !evaluations.isEmpty()) {
        HtmlReport.write(
            page,
            trace.title(),
            evaluations,
            Recommendation.of(evaluations, trace.bytes(), config),
            seed);
        page.commit();
      }
      return status;
    }
  }

  private List<Plan> plans(Settings settings) {
    List<SamplerKind> kinds = Plans.samplers(planFlags.samplers);
    if (kinds.isEmpty() && planFlags.config == null) {
      kinds.add(SamplerKind.FRUGAL);
    }
    if (planFlags.wantsAll() && !settings.has(SampleSettings.LAST)) {
      Diagnostics.info("sliding is left out: it needs --last");
      kinds.remove(SamplerKind.SLIDING);
    }
    return planFlags.plans(new Plans(settings), kinds);
  }

  private Path[] filesRead() {
    return Stream.concat(
            inputs.stream().map(WatchedTraces::pathOf), Stream.ofNullable(planFlags.config))
        .toArray(Path[]::new);
  }

  private void playBack(TraceFiles recording) {
    if (report != null) {
      throw new SettingException("report", "a recording is played back, not judged; give a trace");
    }
    List<String> heeded = List.of("--json", "--config", "--stream", "--log-level");
    for (OptionSpec option : spec.commandLine().getParseResult().matchedOptions()) {
      if (!heeded.contains(option.longestName())) {
        Diagnostics.warn(
            option.longestName() + " is ignored: a recording has its own settings and bits");
      }
    }
    recording.play(new ReportPrinter(spec.commandLine().getOut(), flags.json())::print);
  }

  // A sampler that cannot take the trace does not stop the others.
  private int explain(Map<Plan, RuntimeException> refused, boolean noneLeft, int asked) {
    int status = 0;
    for (Map.Entry<Plan, RuntimeException> refusal : refused.entrySet()) {
      RuntimeException fault = refusal.getValue();
      if (asked == 1) {
        throw fault;
      }
      Diagnostics.warn(refusal.getKey().label() + " is left out: " + fault.getMessage());
      if (noneLeft || !planFlags.wantsAll()) {
        status = fault instanceof UsageException ? Commands.BAD_USAGE : Commands.BAD_INPUT;
      }
    }
    return status;
  }

  private List<Evaluation> run(
      List<Experiment> experiments,
      List<DailyBytes> bytes,
      int count,
      @Nullable Double error,
      long seed) {
    PrintWriter out = spec.commandLine().getOut();
    List<Evaluation> evaluations = new ArrayList<>();
    for (Experiment experiment : experiments) {
      Evaluation evaluation = experiment.run(count, error);
      evaluations.add(evaluation);
      if (evaluation.flagged()) {
        Diagnostics.warn(
            experiment.label()
                + " is flagged: its coverage of "
                + TextTable.percent(evaluation.scores().coverage())
                + " is below its confidence (p = "
                + TextTable.rounded(evaluation.pValue())
                + ")");
      }
      if (flags.json()) {
        JsonLines.print(
            out,
            json -> {
              EvaluationJson.write(json, evaluation, seed);
              for (DailyBytes daily : bytes) {
                if (daily.plan().equals(experiment.plan().label())) {
                  daily.write(json);
                }
              }
            });
        out.flush();
      }
    }
    if (!flags.json() && !evaluations.isEmpty()) {
      EvaluationText.print(evaluations, seed, out);
      out.print(bytes.isEmpty() ? "" : "\n");
      bytes.forEach(daily -> daily.lines().forEach(out::println));
      out.flush();
    }
    return evaluations;
  }
}
