package dev.thimble.sim.fleet;

import java.util.function.BiFunction;
import java.util.function.Consumer;

/** How often something happened, and where first, so that it gets one warning. */
final class Occurrences {
  private long count;
  private String first = "";

  void add(String place) {
    first = count++ == 0 ? place : first;
  }

  long count() {
    return count;
  }

  void tell(BiFunction<Long, String, String> wording, Consumer<String> warn) {
    if (count > 0) {
      warn.accept(wording.apply(count, first));
    }
  }
}
