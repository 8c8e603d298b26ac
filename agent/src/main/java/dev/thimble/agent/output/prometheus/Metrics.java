package dev.thimble.agent.output.prometheus;

import dev.thimble.agent.output.Status;
import dev.thimble.agent.output.Status.OutputCounts;
import dev.thimble.agent.output.Status.StreamCounts;
import dev.thimble.agent.summary.Report;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** What a scrape shows. One thread adds windows, and another makes pages. */
final class Metrics implements Supplier<byte[]> {
  private final String device;
  private final Status status;
  private final Map<String, LastWindow> windows = new ConcurrentHashMap<>();

  Metrics(String device, Status status) {
    this.device = Page.label("device", device);
    this.status = status;
  }

  void add(Report window) {
    String stream = String.valueOf(window.summary().label().stream());
    windows.put(stream, new LastWindow(window, windows.get(stream)));
  }

  @Override
  public byte[] get() {
    Page page = new Page();
    for (StreamCounts stream : status.streams()) {
      String labels = device + "," + Page.label("stream", stream.name());
      LastWindow window = windows.get(stream.name());
      if (window != null) {
        window.addTo(page, labels);
      }
      addStream(page, labels, stream);
    }
    for (OutputCounts output : status.outputs()) {
      addOutput(page, device + "," + Page.label("output", output.name()), output);
    }
    return page.toBytes();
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
    page.gauge("thimble_source_up", "Whether the source is open.", labels, stream.up() ? 1 : 0);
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
        "Windows that the output's buffer or spool could not keep.",
        labels,
        output.dropped());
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
