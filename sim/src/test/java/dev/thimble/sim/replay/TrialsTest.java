package dev.thimble.sim.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.window.series.Window;
import dev.thimble.agent.window.spec.SampleSettings;
import dev.thimble.core.stream.SamplerKind;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrialsTest {
  @TempDir Path folder;

  private Evaluation run(int events, int trials, Trials.Opener opener) {
    Path file = Inputs.write(folder.resolve("trace"), Inputs.numbers(1, events));
    List<Plan> plans =
        new Plans(Settings.NONE.with(SampleSettings.SIZE, 256)).of(List.of(SamplerKind.FRUGAL));
    try (TraceFiles trace = TraceFiles.open(List.of(file.toString()));
        Replay replay = new Replay(trace, new Trials(1, 2, opener), false)) {
      return replay.prepare(plans, (plan, fault) -> {}).get(0).run(trials, null);
    }
  }

  /** Real windows, whose offers {@code allowed} may hold back; they skip only if asked to. */
  private static Trials.Opener filtered(boolean skips, Predicate<Event> allowed) {
    return (spec, shape, bits) -> {
      Window real = Window.open(spec, shape, bits);
      InvocationHandler handler =
          (proxy, method, args) -> {
            if (method.getName().equals("skippable") && !skips) {
              return 0L;
            }
            boolean heldBack = method.getName().equals("offer") && !allowed.test((Event) args[0]);
            return heldBack ? true : method.invoke(real, args);
          };
      Class<?>[] types = {Window.class};
      return (Window) Proxy.newProxyInstance(Window.class.getClassLoader(), types, handler);
    };
  }

  // The sound one is flagged with chance 0.001 at most, over the choice of the seed.
  @Test
  void aSamplerThatMissesTheLastFewPercentIsFlaggedAndASoundOneIsNot() {
    Evaluation biased = run(5000, 400, filtered(false, event -> event.value() <= 4700));
    assertThat(biased.flagged()).isTrue();
    assertThat(biased.scores().coverage()).isBetween(0.5, 0.97);
    assertThat(run(5000, 400, Window::open).flagged()).isFalse();
  }

  @Test
  void aTrialTouchesOnlyTheEventsThatItMayKeep() {
    AtomicLong offers = new AtomicLong();
    Evaluation skipping = run(100_000, 4, filtered(true, event -> offers.incrementAndGet() > 0));
    assertThat(offers.get()).isLessThan(4 * 2500);
    Evaluation stepping = run(100_000, 4, filtered(false, event -> true));
    assertThat(skipping.scores().worst().stats().mean())
        .isEqualTo(stepping.scores().worst().stats().mean());
    assertThat(skipping.scores().randomBits()).isEqualTo(stepping.scores().randomBits());
  }

  @ParameterizedTest
  @CsvSource({
    "0,1,0.99",
    "1,1,0.99",
    "95,100,0.99",
    "99,100,0.99",
    "0,300,0.01",
    "3,1000,0.01",
    "989700,1000000,0.99",
    "10,5000,0.99",
    "51,100,0.5"
  })
  void theBinomialTailAgreesWithCommonsMath(int successes, int trials, double chance) {
    double expected = new BinomialDistribution(trials, chance).cumulativeProbability(successes);
    assertThat(Binomial.atMost(successes, trials, chance))
        .isCloseTo(expected, within(expected * 1e-6 + 1e-300));
  }

  // Records so wide that few fit the table, so the runs take more than one pass to merge.
  @Test
  void totalsComeBackInOrderThroughSeveralMerges() {
    SplittableRandom random = new SplittableRandom(1);
    Map<Long, Long> expected = new TreeMap<>();
    List<Map.Entry<Long, Long>> found = new ArrayList<>();
    long[] record = new long[2048];
    try (KeyTotals totals = new KeyTotals(record.length, 20_000, Long::sum)) {
      for (int i = 0; i < 20_000; i++) {
        record[0] = random.nextLong(-2000, 2000) << 52;
        record[1] = random.nextLong(-5, 5);
        record[2047] = ~record[0];
        expected.merge(record[0], record[1], Long::sum);
        totals.add(record);
      }
      totals.drain(total -> found.add(Map.entry(~total[2047], total[1])));
    }
    assertThat(found).isEqualTo(List.copyOf(expected.entrySet()));
  }
}
