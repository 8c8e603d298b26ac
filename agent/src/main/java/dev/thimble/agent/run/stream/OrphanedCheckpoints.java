package dev.thimble.agent.run.stream;

import dev.thimble.agent.entropy.OsBits;
import dev.thimble.agent.run.delivery.Delivery;
import dev.thimble.agent.run.delivery.OutputQueue;
import dev.thimble.agent.store.checkpoint.Checkpoint;
import dev.thimble.agent.store.checkpoint.CheckpointFile;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.InputException;
import java.util.ArrayList;
import java.util.List;

/** The checkpoints of streams that were renamed or removed. Their windows are still published. */
public final class OrphanedCheckpoints {
  private final List<CheckpointFile> files;
  private final List<Delivery> deliveries = new ArrayList<>();

  public OrphanedCheckpoints(List<CheckpointFile> files) {
    this.files = new ArrayList<>(files);
  }

  public void send(List<OutputQueue> queues) throws InterruptedException {
    for (CheckpointFile file : files) {
      Checkpoint saved = file.load();
      List<Report> results = saved == null ? List.of() : Recovery.closeAll(saved, new OsBits());
      if (!results.isEmpty()) {
        Delivery delivery = new Delivery(results, queues);
        deliveries.add(delivery);
        delivery.send(false);
      }
    }
  }

  /** Deletes the checkpoints once the outputs have all their windows. */
  public void deleteIfDelivered() {
    for (Delivery delivery : deliveries) {
      if (!delivery.isDone()) {
        return;
      }
    }
    for (CheckpointFile file : files) {
      try {
        file.delete();
      } catch (InputException e) {
        Diagnostics.warn(e.getMessage() + "; its windows will be published again");
      }
    }
    files.clear();
    deliveries.clear();
  }
}
