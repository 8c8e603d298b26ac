package dev.thimble.agent.run;

import dev.thimble.agent.entropy.OsBits;
import dev.thimble.agent.store.checkpoint.Checkpoint;
import dev.thimble.agent.store.checkpoint.CheckpointFile;
import dev.thimble.agent.summary.Report;
import java.util.ArrayList;
import java.util.List;

/** The checkpoints of streams that were renamed or removed. Their windows are still published. */
final class OrphanedCheckpoints {
  private final List<CheckpointFile> files;
  private final List<Delivery> deliveries = new ArrayList<>();

  OrphanedCheckpoints(List<CheckpointFile> files) {
    this.files = new ArrayList<>(files);
  }

  void send(List<OutputQueue> queues) throws InterruptedException {
    for (CheckpointFile file : files) {
      Checkpoint saved = file.load();
      for (Report report :
          saved == null ? List.<Report>of() : Recovery.closeAll(saved, new OsBits())) {
        Delivery delivery = new Delivery(report, queues);
        deliveries.add(delivery);
        delivery.send(false);
      }
    }
  }

  /** Deletes the checkpoints once the outputs have all their windows. */
  void deleteIfDelivered() {
    for (Delivery delivery : deliveries) {
      if (!delivery.isDone()) {
        return;
      }
    }
    for (CheckpointFile file : files) {
      file.delete();
    }
    files.clear();
    deliveries.clear();
  }
}
