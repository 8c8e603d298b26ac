package dev.thimble.agent.run.delivery;

import dev.thimble.agent.summary.report.Report;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A closed window's results on their way to the outputs. They stay in the checkpoint until all are
 * done.
 */
public final class Delivery {
  private final List<Report> results;
  private final long bytes;
  private final List<OutputQueue> queues = new ArrayList<>();
  private final AtomicInteger outstanding;

  public Delivery(List<Report> results, List<OutputQueue> all) {
    this.results = results;
    bytes = bytesOf(results);
    for (OutputQueue outputQueue : all) {
      if (outputQueue.takes(String.valueOf(results.get(0).summary().label().stream()))) {
        queues.add(outputQueue);
      }
    }
    outstanding = new AtomicInteger(queues.size());
  }

  public static long bytesOf(List<Report> results) {
    long bytes = 0;
    for (Report result : results) {
      bytes += result.heapBytes();
    }
    return bytes;
  }

  public static List<Report> resultsOf(List<Delivery> deliveries) {
    List<Report> results = new ArrayList<>();
    for (Delivery delivery : deliveries) {
      results.addAll(delivery.results);
    }
    return results;
  }

  List<Report> results() {
    return results;
  }

  long bytes() {
    return bytes;
  }

  public void send(boolean canWait) throws InterruptedException {
    for (OutputQueue outputQueue : queues) {
      outputQueue.offer(this, canWait);
    }
  }

  /** One output has taken it, or has had to drop it. */
  void release() {
    outstanding.decrementAndGet();
  }

  public boolean isDone() {
    return outstanding.get() == 0;
  }
}
