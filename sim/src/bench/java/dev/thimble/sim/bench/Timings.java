package dev.thimble.sim.bench;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.results.RunResult;

/** The results of one JMH run. */
public final class Timings {
  private final Map<List<String>, Double> nanos = new HashMap<>();

  Timings(Collection<RunResult> runs) {
    for (RunResult run : runs) {
      BenchmarkParams params = run.getParams();
      List<String> key = new ArrayList<>();
      key.add(params.getBenchmark().substring(params.getBenchmark().lastIndexOf('.') + 1));
      params.getParamsKeys().forEach(name -> key.add(params.getParam(name)));
      double[] iterations =
          run.getBenchmarkResults().stream()
              .flatMap(fork -> fork.getIterationResults().stream())
              .mapToDouble(
                  iteration -> iteration.getSecondaryResults().get(CpuTime.LABEL).getScore())
              .toArray();
      nanos.put(key, median(iterations));
    }
  }

  /**
   * The median CPU time of an operation, over the iterations of all forks.
   *
   * @param params the value of each {@code @Param}, in the order of their fields' names
   */
  public double nanos(String method, Object... params) {
    List<String> key =
        Stream.concat(Stream.of(method), Stream.of(params)).map(Object::toString).toList();
    Double found = nanos.get(key);
    if (found == null) {
      throw new IllegalArgumentException("no timing for " + key + " among " + nanos.keySet());
    }
    return found;
  }

  static double median(double... values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
