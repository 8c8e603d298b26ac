package dev.thimble.agent.output.influx;

import dev.thimble.agent.output.forward.Destination;
import java.io.IOException;
import java.util.List;

/**
 * What the server said. InfluxDB gives one status to unlike faults, so its words are read too, here
 * and nowhere else.
 *
 * @param status the HTTP status
 * @param text the start of its body, fit for a log
 * @param pauseNanos how long it asks the agent to wait; 0 if it does not
 */
record Answer(int status, String text, long pauseNanos) {
  private static final int BAD_REQUEST = 400;
  private static final int TOO_LARGE = 413;
  private static final int UNPROCESSABLE = 422;
  private static final List<String> BLAMES_A_LINE =
      List.of(
          "unable to parse",
          "partial write",
          "field type conflict",
          "line protocol",
          "beyond retention");

  boolean isSuccess() {
    return status / 100 == 2;
  }

  /** Whether its only objection is that there were no lines, which it tests last. */
  boolean wantsLines() {
    return status == BAD_REQUEST
        && (text.contains("requires points") || text.contains("was empty"));
  }

  /** Whether it will never take some line. Version 3 also answers 400 when its storage fails. */
  boolean blamesALine() {
    return status == TOO_LARGE
        || ((status == BAD_REQUEST || status == UNPROCESSABLE)
            && BLAMES_A_LINE.stream().anyMatch(text::contains));
  }

  /** As a failure after which the same lines are sent again. */
  IOException failure() {
    String advice =
        switch (status) {
          case -1 -> "is it InfluxDB, and does it want https://?";
          case 301, 302, 307, 308 -> "give the url that it redirects to";
          case BAD_REQUEST -> "check its storage, the url's query, and whether it wants https://";
          case 401, 403 ->
              "check the token, or the user and the password, and that they may write there";
          case 404, 405 -> "create the database or bucket, or check the url's path";
          case 500 -> "it is broken, or the url's rp= names no retention policy of it";
          default -> "it is busy or broken";
        };
    return new Destination.Busy("the server says " + this + "; " + advice, pauseNanos);
  }

  @Override
  public String toString() {
    return "HTTP " + status + (text.isEmpty() ? "" : " " + text);
  }
}
