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
  private static final int BAD_REQUEST = 400;
  private static final int TOO_LARGE = 413;
  private static final int UNPROCESSABLE = 422;

  private final WriteClient client;

  InfluxDestination(WriteClient client) {
    this.client = client;
  }

  /** Posts no lines, which tries the address, the login and the database. */
  void probe() throws IOException {
    WriteClient.Answer answer = client.post(new byte[0]);
    // Some versions object to that, once all else has passed.
    boolean onlyEmpty =
        answer.status() == BAD_REQUEST
            && (answer.text().contains("requires points") || answer.text().contains("was empty"));
    if (answer.status() / 100 != 2 && !onlyEmpty) {
      throw failure(answer);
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
    WriteClient.Answer answer = client.post(lines.toByteArray());
    int status = answer.status();
    if (status / 100 == 2) {
      for (Message window : batch) {
        outcomes.delivered(window);
      }
    } else if (status != BAD_REQUEST && status != TOO_LARGE && status != UNPROCESSABLE) {
      throw failure(answer);
    } else if (batch.size() == 1) {
      // A fault in the URL can be a 400 too, but then no lines get the same answer.
      if (status == BAD_REQUEST
          && !answer.text().isEmpty()
          && client.post(new byte[0]).text().equals(answer.text())) {
        throw failure(answer);
      }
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

  private static IOException failure(WriteClient.Answer answer) {
    String advice =
        switch (answer.status()) {
          case -1 -> "is it InfluxDB, and does it want https://?";
          case 301, 302, 307, 308 -> "give the url that it redirects to";
          case BAD_REQUEST -> "check the url's query, and whether it wants https://";
          case 401, 403 ->
              "check the token, or the user and the password, and that they may write there";
          case 404, 405 -> "create the database or bucket, or check the url's path";
          default -> "it is busy or broken";
        };
    return new IOException("the server says " + answer + "; " + advice);
  }
}
