package dev.thimble.agent.run;

import dev.thimble.agent.summary.Report;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** A closed window on its way to the outputs. It stays in the checkpoint until all are done. */
final class Delivery {
  private final Report report;
  private final long bytes;
  private final List<Outlet> outlets = new ArrayList<>();
  private final AtomicInteger outstanding;

  Delivery(Report report, List<Outlet> all) {
    this.report = report;
    bytes = report.heapBytes();
    for (Outlet outlet : all) {
      if (outlet.takes(String.valueOf(report.summary().label().stream()))) {
        outlets.add(outlet);
      }
    }
    outstanding = new AtomicInteger(outlets.size());
  }

  Report report() {
    return report;
  }

  long bytes() {
    return bytes;
  }

  void send(boolean canWait) throws InterruptedException {
    for (Outlet outlet : outlets) {
      outlet.offer(this, canWait);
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
