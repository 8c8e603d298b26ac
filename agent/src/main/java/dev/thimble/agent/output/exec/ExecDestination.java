package dev.thimble.agent.output.exec;

import dev.thimble.agent.output.forward.Destination;
import dev.thimble.agent.source.process.Child;
import dev.thimble.agent.source.process.ErrorLines;
import dev.thimble.agent.store.spool.Message;
import dev.thimble.agent.summary.fit.ResultForm;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.InputException;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * A program that is run for each payload, which is its standard input. Status 0 means delivered.
 */
final class ExecDestination implements Destination {
  private final List<String> command;
  private final Child.Limit limit;
  private final ResultForm form;
  private final AtomicLong sentBytes = new AtomicLong();
  private volatile @Nullable Child running;

  ExecDestination(List<String> command, Child.Limit limit, ResultForm form) {
    this.command = command;
    this.limit = limit;
    this.form = form;
  }

  @Override
  public byte[] encode(Report window) {
    return form.encode(window);
  }

  @Override
  public int batchLimit() {
    return 1;
  }

  @Override
  public void send(List<Message> batch, Outcomes outcomes) throws IOException {
    Message window = batch.get(0);
    try (Child child = Child.startFed(command, limit, new ErrorLines(), window.payload())) {
      running = child;
      // A run that fails may have sent its payload all the same.
      sentBytes.addAndGet(window.payload().length);
      if (!child.succeeded()) {
        throw new IOException(
            Objects.requireNonNullElse(child.awaitFault(), "the agent is stopping"));
      }
    } catch (InputException e) {
      throw new IOException(e.getMessage(), e);
    }
    outcomes.delivered(window);
  }

  @Override
  public void abort() {
    Child child = running;
    if (child != null) {
      child.close();
    }
  }

  @Override
  public long sentBytes() {
    return sentBytes.get();
  }

  @Override
  public String address() {
    return "its command";
  }
}
