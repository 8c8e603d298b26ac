package dev.thimble.agent.output.influx;

import dev.thimble.agent.output.forward.Destination;
import dev.thimble.agent.store.spool.Message;
import dev.thimble.agent.summary.report.Report;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** A database. A line that it has already got only overwrites itself, so any may be sent again. */
final class InfluxDestination implements Destination {
  private static final int BATCH = 500;

  private final WriteClient client;

  InfluxDestination(WriteClient client) {
    this.client = client;
  }

  /** Posts no lines, which tries the address, the login and the database. */
  void probe() throws IOException {
    Answer answer = client.post(new byte[0]);
    if (!answer.isSuccess() && !answer.wantsLines()) {
      throw answer.failure();
    }
  }

  @Override
  public byte[] encode(Report window) {
    return LineProtocol.of(window).getBytes(StandardCharsets.UTF_8);
  }

  @Override
  public int batchLimit() {
    return BATCH;
  }

  // A refusal does not say which lines were taken, so the batch is halved down to those at fault.
  @Override
  public void send(List<Message> batch, Outcomes outcomes) throws IOException {
    ByteArrayOutputStream lines = new ByteArrayOutputStream();
    for (Message window : batch) {
      lines.writeBytes(window.payload());
    }
    Answer answer = client.post(lines.toByteArray());
    if (answer.isSuccess()) {
      for (Message window : batch) {
        outcomes.delivered(window);
      }
    } else if (!answer.blamesALine()) {
      throw answer.failure();
    } else if (batch.size() == 1) {
      outcomes.rejected(batch.get(0), answer.toString());
    } else {
      send(batch.subList(0, batch.size() / 2), outcomes);
      send(batch.subList(batch.size() / 2, batch.size()), outcomes);
    }
  }

  @Override
  public long sentBytes() {
    return client.traffic().bytes();
  }

  @Override
  public String address() {
    return client.url().toString();
  }
}
