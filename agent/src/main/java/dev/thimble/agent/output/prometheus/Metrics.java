package dev.thimble.agent.output.prometheus;

import dev.thimble.agent.output.LatestResults;
import dev.thimble.agent.output.OutputContext;
import dev.thimble.agent.output.Status;
import dev.thimble.agent.output.Status.OutputCounts;
import dev.thimble.agent.output.Status.StreamCounts;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.summary.report.SeriesName;
import dev.thimble.agent.support.Clock;
import java.util.List;
import java.util.function.Supplier;

/** What a scrape shows. One thread adds windows, and another makes pages. */
final class Metrics implements Supplier<byte[]> {
  private final String device;
  private final Status status;
  private final LatestResults<LastWindow> windows;

  Metrics(OutputContext context) {
    device = Page.label("device", context.device());
    status = context.status();
    windows = new LatestResults<>(context, Clock.SYSTEM, LastWindow::new);
  }

  void add(List<Report> results) {
    windows.add(results);
  }

  @Override
  public byte[] get() {
    Page page = new Page();
    for (LatestResults.Latest<LastWindow> latest : windows.all()) {
      latest.value().addTo(page, labelsOf(latest.series()), latest.current());
    }
    for (StreamCounts stream : status.streams()) {
      addStream(page, device + "," + Page.label("stream", stream.name()), stream);
    }
    for (OutputCounts output : status.outputs()) {
      addOutput(page, device + "," + Page.label("output", output.name()), output);
    }
    return page.toBytes();
  }

  private String labelsOf(SeriesName series) {
    return device
        + ","
        + Page.label("stream", series.stream())
        + (series.column() == null ? "" : "," + Page.label("column", series.column()))
        + (series.key() == null ? "" : "," + Page.label("key", series.key()));
  }

  private static void addStream(Page page, String labels, StreamCounts stream) {
    page.counter("thimble_seen_total", "Events offered to the sampler.", labels, stream.seen());
    page.counter(
        "thimble_skipped_total", "Records with no usable value.", labels, stream.skipped());
    page.counter(
        "thimble_dropped_total", "Events lost before they were read.", labels, stream.dropped());
    page.counter("thimble_windows_total", "Windows closed.", labels, stream.windows());
    page.counter(
        "thimble_random_bytes_total",
        "The random_bits of all closed windows, divided by 8.",
        labels,
        inBytes(stream.randomBits()));
    page.gauge(
        "thimble_state_bytes",
        "The state_bits of the sampler and its slots, divided by 8.",
        labels,
        inBytes(stream.stateBits()));
    page.gauge(
        "thimble_entropy_info",
        "Where the last window's random bits came from.",
        labels + "," + Page.label("source", stream.entropy()),
        stream.entropy().isEmpty() ? null : 1);
    page.gauge(
        "thimble_source_up", "Whether the source is delivering.", labels, stream.up() ? 1 : 0);
    page.counter(
        "thimble_source_failures_total",
        "Times that the source failed.",
        labels,
        stream.failures());
  }

  private static void addOutput(Page page, String labels, OutputCounts output) {
    page.counter(
        "thimble_output_windows_total", "Windows that the output took.", labels, output.taken());
    page.counter(
        "thimble_output_dropped_windows_total",
        "Windows that the output could not keep, or that its server refused for good.",
        labels,
        output.dropped());
    page.counter(
        "thimble_output_summarized_windows_total",
        "Windows over max_bytes, which went as their summaries.",
        labels,
        output.summarized());
    page.counter(
        "thimble_output_sent_bytes_total",
        "Bytes that the output caused on the wire, both ways.",
        labels,
        output.sentBytes());
    page.gauge(
        "thimble_output_set_aside_windows",
        "Windows kept apart because the server would not take them.",
        labels,
        output.setAside());
    page.gauge(
        "thimble_output_waiting_windows",
        "Windows in the output's buffer or spool.",
        labels,
        output.waiting());
    page.gauge(
        "thimble_output_spool_bytes",
        "Bytes in the output's spool.",
        labels,
        output.spooledBytes());
    page.counter(
        "thimble_output_random_bytes_total",
        "Random bits that the output drew, divided by 8.",
        labels,
        inBytes(output.randomBits()));
  }

  // Prometheus's linter allows no name with "bits" in it. Eighths are exact in a double.
  private static double inBytes(long bits) {
    return bits / (double) Byte.SIZE;
  }
}
