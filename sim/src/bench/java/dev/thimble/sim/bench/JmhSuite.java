package dev.thimble.sim.bench;

import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * A suite whose own {@code @Benchmark} methods JMH runs, each in fresh JVMs.
 *
 * <p>A subclass is public and not final. It may override these settings with its own annotations.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@Fork(2)
@Warmup(iterations = 3, time = 300, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 3, time = 200, timeUnit = TimeUnit.MILLISECONDS)
public abstract class JmhSuite implements Suite {
  @Override
  public final void run(Report report) throws RunnerException {
    // The lock guards wall-clock timings against a second JMH; these are of CPU time.
    System.setProperty("jmh.ignoreLock", "true");
    Runner runner =
        new Runner(
            new OptionsBuilder()
                .include("^" + Pattern.quote(getClass().getName() + "."))
                .addProfiler(CpuTime.class)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT)
                .build());
    report(new Timings(runner.run()), report);
  }

  /** Turns the timings of this class's benchmarks into rows. */
  protected abstract void report(Timings timings, Report report);
}
