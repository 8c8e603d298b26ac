package dev.thimble.agent.run.stream;

import dev.thimble.agent.entropy.OsBits;
import dev.thimble.agent.run.delivery.Delivery;
import dev.thimble.agent.run.delivery.OutputQueue;
import dev.thimble.agent.store.checkpoint.Checkpoint;
import dev.thimble.agent.store.checkpoint.CheckpointFile;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.InputException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Checkpoint files that are never written again, and are deleted once the outputs have all their
 * windows: a stream's overflow, and the checkpoint of one that was renamed or removed. Not
 * thread-safe.
 */
public final class WaitingFiles {
  private final Map<CheckpointFile, List<Delivery>> files = new LinkedHashMap<>();

  /** Publishes the windows that earlier runs left in these files. */
  public static WaitingFiles resend(List<CheckpointFile> left, List<OutputQueue> queues)
      throws InterruptedException {
    WaitingFiles waiting = new WaitingFiles();
    for (CheckpointFile file : left) {
      Checkpoint saved = file.load();
      List<Report> results = saved == null ? List.of() : Recovery.closeAll(saved, new OsBits());
      if (results.isEmpty()) {
        waiting.files.put(file, List.of());
      } else {
        Delivery delivery = new Delivery(results, queues);
        waiting.files.put(file, List.of(delivery));
        delivery.send(true);
      }
    }
    return waiting;
  }

  /** Writes windows that are on their way to the outputs, or throws an InputException. */
  void add(CheckpointFile file, List<Delivery> deliveries) {
    file.save(new Checkpoint(null, Delivery.resultsOf(deliveries), null));
    files.put(file, List.copyOf(deliveries));
  }

  /** Whether no file is left. */
  public boolean isEmpty() {
    return files.isEmpty();
  }

  /** Deletes each file whose windows the outputs have. */
  public void deleteDelivered() {
    for (CheckpointFile file : List.copyOf(files.keySet())) {
      if (files.getOrDefault(file, List.of()).stream().allMatch(Delivery::isDone)) {
        files.remove(file);
        try {
          file.delete();
        } catch (InputException e) {
          Diagnostics.warn(e.getMessage() + "; its windows will be published again");
        }
      }
    }
  }
}
