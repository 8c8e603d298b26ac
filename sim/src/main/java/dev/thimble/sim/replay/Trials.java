package dev.thimble.sim.replay;

import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.window.series.Window;
import dev.thimble.agent.window.spec.SampleSettings;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.BiConsumer;
import java.util.stream.LongStream;

/**
 * Runs trials on many threads. Each trial of each series draws its own stream of the seed, and
 * scores are added in the order of the trials, so the result depends on neither the threads nor the
 * batches.
 *
 * <p>A batch of trials goes through the series together, so that each block is read once for all.
 *
 * @param seed the seed of all trials
 * @param threads the most threads to use
 * @param opener makes a trial's window
 */
record Trials(long seed, int threads, Opener opener) {
  private static final int LARGEST_BATCH = 128;
  private static final long MOST_BYTES = 32 << 20;
  private static final long BYTES_AN_ITEM = 160;
  private static final long BYTES_A_THREAD = 512 << 10;
  private static final Label LABEL = Label.of("seed", 0);

  /** {@link Window#open}, or a stand-in. */
  interface Opener {
    Window open(SampleSpec spec, EventShape shape, BitSource bits);
  }

  /** Scores {@code count} trials of the plan. */
  Scores score(Plan plan, ParsedSeries series, GroundTruth truth, int count, double target) {
    long bytesEach = open(plan, series, 0).stateBits() / Byte.SIZE + BYTES_AN_ITEM * plan.size();
    long heap = Runtime.getRuntime().maxMemory() / 4;
    long fitting = Math.max(1, heap / (bytesEach + BYTES_A_THREAD));
    int workers = (int) Math.min(Math.min(threads, count), fitting);
    long most = Math.min(LARGEST_BATCH, Math.min(heap, MOST_BYTES) / workers / bytesEach);
    long rounds = divideUp(count, workers * Math.max(1, most));
    int batch = (int) divideUp(count, workers * rounds);

    Scores total = new Scores(plan.spec(), target);
    ExecutorService pool = Executors.newFixedThreadPool(workers);
    String job = plan.label() + ": " + count + " trials at size " + plan.size();
    try (StepProgress stage = new StepProgress(job, series.whole().events() * count)) {
      Queue<Future<List<Scores>>> pending = new ArrayDeque<>();
      for (long next = 0; next < count || !pending.isEmpty(); ) {
        for (; next < count && pending.size() < 2 * workers; next += batch) {
          List<Long> numbers =
              LongStream.range(next, Math.min(count, next + batch)).boxed().toList();
          pending.add(pool.submit(() -> scoreBatch(plan, series, truth, numbers, target, stage)));
        }
        resultOf(pending.remove()).forEach(total::addAll);
      }
    } finally {
      pool.shutdown();
    }
    return total;
  }

  /** Hands over each window of one trial. */
  void play(Plan plan, ParsedSeries series, long trial, BiConsumer<WindowRange, Report> sink) {
    try (StepProgress stage =
        new StepProgress(plan.label() + ": one trial", series.whole().events())) {
      run(
          plan,
          series,
          List.of(trial),
          stage,
          (span, reports) -> sink.accept(span, reports.get(0)));
    }
  }

  private List<Scores> scoreBatch(
      Plan plan,
      ParsedSeries series,
      GroundTruth truth,
      List<Long> numbers,
      double target,
      StepProgress stage) {
    List<Scores> scores = numbers.stream().map(trial -> new Scores(plan.spec(), target)).toList();
    GroundTruth.Reader answers = truth.reader();
    run(
        plan,
        series,
        numbers,
        stage,
        (span, reports) -> {
          List<RankedSample> samples = reports.stream().map(RankedSample::new).toList();
          ExactAnswers exact = answers.next(samples);
          for (int i = 0; i < samples.size(); i++) {
            scores.get(i).add(samples.get(i), exact);
          }
        });
    return scores;
  }

  private void run(
      Plan plan,
      ParsedSeries series,
      List<Long> numbers,
      StepProgress stage,
      BiConsumer<WindowRange, List<Report>> sink) {
    List<Window> windows = numbers.stream().map(trial -> open(plan, series, trial)).toList();
    ParsedEvent events = series.read(series.whole());
    series.eachWindow(
        span -> {
          for (long left = span.events(); left > 0; ) {
            int count = events.nextBlock(left);
            for (Window window : windows) {
              feed(window, events, count, span);
            }
            stage.advance((long) count * windows.size());
            left -= count;
          }
          Stats counted = series.counts().get(span.counts());
          List<Report> reports = new ArrayList<>();
          for (Window window : windows) {
            reports.add(plan.spec().report(window.close(Timeline.UTC, LABEL).withStats(counted)));
          }
          sink.accept(span, reports);
        });
  }

  private static void feed(Window window, ParsedEvent events, int count, WindowRange span) {
    for (int next = 0; next < count; ) {
      int ignored = (int) Math.min(window.skippable(), count - next);
      if (ignored > 0) {
        window.skip(ignored, span.min(), span.max());
        next += ignored;
      } else {
        window.offer(events.moveTo(next++));
      }
    }
  }

  // With one hash seed every trial would be the same one.
  private Window open(Plan plan, ParsedSeries series, long trial) {
    Long hashSeed = plan.spec().hashSeed();
    Plan own = hashSeed == null ? plan : plan.with(SampleSettings.HASH_SEED, hashSeed + trial);
    long stream = ((long) series.totals().number() << Integer.SIZE) + trial;
    return opener.open(own.spec(), series.shape(), new SeededBits(seed, stream));
  }

  private static long divideUp(long dividend, long divisor) {
    return (dividend + divisor - 1) / divisor;
  }

  private static <T> T resultOf(Future<T> future) {
    try {
      return future.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("the replay was interrupted", e);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException fault ? fault : new IllegalStateException(e);
    }
  }
}
