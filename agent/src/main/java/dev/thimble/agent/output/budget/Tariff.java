package dev.thimble.agent.output.budget;

import dev.thimble.agent.summary.report.SeriesName;

/** What an output expects its traffic to cost on the wire, both ways. It errs on the high side. */
public interface Tariff {
  /** For an output that sends its payloads and nothing else. */
  Tariff PAYLOADS_ONLY = (series, payloadBytes) -> payloadBytes;

  /** The bytes for one message and its acknowledgement. */
  long ofMessage(SeriesName series, long payloadBytes);

  /** The bytes to open and close a connection. */
  default long ofConnection() {
    return 0;
  }

  /** The bytes a second that keep an idle connection open. */
  default double idleRate() {
    return 0;
  }
}
