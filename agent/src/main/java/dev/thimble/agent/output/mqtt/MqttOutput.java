package dev.thimble.agent.output.mqtt;

import dev.thimble.agent.output.Output;
import dev.thimble.agent.output.OutputPlan;
import dev.thimble.agent.store.spool.Message;
import dev.thimble.agent.summary.Report;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.settings.Keys;
import java.util.ArrayList;
import java.util.List;

/** Publishes each window to an MQTT broker, at least once and in order. */
public final class MqttOutput implements Output {
  private final String subject;
  private final Backlog backlog;
  private final Publisher publisher;
  private List<Report> offered = List.of();

  MqttOutput(String subject, Backlog backlog, Publisher publisher) {
    this.subject = subject;
    this.backlog = backlog;
    this.publisher = publisher;
  }

  /** Reads the keys. */
  public static OutputPlan plan(Keys keys) {
    return new MqttPlan(keys);
  }

  @Override
  public void publish(List<Report> windows) {
    publisher.requireRunning();
    // After a full disk the same windows come again, and the backlog still has those unsent.
    if (!windows.equals(offered)) {
      List<Message> messages = new ArrayList<>();
      for (Report window : windows) {
        messages.add(Message.of(window));
      }
      backlog.offer(messages);
      offered = List.copyOf(windows);
    }
    backlog.secure();
    offered = List.of();
  }

  @Override
  public long spooledWindows() {
    return backlog.spooledWindows();
  }

  @Override
  public long spooledBytes() {
    return backlog.spooledBytes();
  }

  @Override
  public long droppedWindows() {
    return backlog.droppedWindows();
  }

  @Override
  public void close() {
    publisher.finish();
    String loss = backlog.settle();
    if (!loss.isEmpty()) {
      throw new InputException(subject + ": " + loss);
    }
  }
}
