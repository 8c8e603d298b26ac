package dev.thimble.agent.run;

import dev.thimble.agent.summary.Report;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** A closed window on its way to the outputs. It stays in the checkpoint until all are done. */
final class Delivery {
  private final Report report;
  private final long bytes;
  private final List<OutputQueue> queues = new ArrayList<>();
  private final AtomicInteger outstanding;

  Delivery(Report report, List<OutputQueue> all) {
    this.report = report;
    bytes = report.heapBytes();
    for (OutputQueue outputQueue : all) {
      if (outputQueue.takes(String.valueOf(report.summary().label().stream()))) {
        queues.add(outputQueue);
      }
    }
    outstanding = new AtomicInteger(queues.size());
  }

  Report report() {
    return report;
  }

  long bytes() {
    return bytes;
  }

  void send(boolean canWait) throws InterruptedException {
    for (OutputQueue outputQueue : queues) {
      outputQueue.offer(this, canWait);
    }
  }

  /** One output has taken it, or has had to drop it. */
  void release() {
    outstanding.decrementAndGet();
  }

  boolean isDone() {
    return outstanding.get() == 0;
  }
}
