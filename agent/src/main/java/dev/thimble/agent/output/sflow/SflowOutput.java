package dev.thimble.agent.output.sflow;

import dev.thimble.agent.entropy.OsBits;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.output.Output;
import dev.thimble.agent.output.OutputContext;
import dev.thimble.agent.output.OutputPlan;
import dev.thimble.agent.output.Status;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.settings.Keys;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/** Sends the sampled packets of each window as sFlow version 5 flow samples. */
public final class SflowOutput implements Output {
  private final SflowPlan plan;
  private final Collector collector;
  private final FaultLog unfit;
  private final BitSource freshBits = new OsBits();
  private final Map<String, DataSource> sources = new HashMap<>();
  private final Deque<byte[]> unsent = new ArrayDeque<>();
  private final AtomicLong randomBits = new AtomicLong();
  private final AtomicLong droppedWindows = new AtomicLong();
  private List<Report> encoded = List.of();
  private long windowsEncoded;

  SflowOutput(SflowPlan plan, OutputContext context) {
    this.plan = plan;
    collector = new Collector(plan.collector(), plan.agentAddress(), plan.subAgent());
    unfit = new FaultLog("output " + context.name());
    for (Status.StreamCounts stream : context.status().streams()) {
      sourceOf(stream.name());
    }
  }

  /** Reads the keys. */
  public static OutputPlan plan(Keys keys) {
    return SflowPlan.read(keys);
  }

  @Override
  public void publish(List<Report> windows) {
    // After a failure the same windows come again, and what was sent must not count twice.
    if (!windows.equals(encoded)) {
      for (Report window : windows) {
        encode(window.summary());
      }
      encoded = List.copyOf(windows);
    }
    try {
      collector.send(unsent);
    } catch (IOException e) {
      throw IoFaults.cannot("send", plan.collector(), e);
    }
    encoded = List.of();
  }

  @Override
  public long droppedWindows() {
    return droppedWindows.get();
  }

  @Override
  public long sentBytes() {
    return collector.traffic.bytes();
  }

  @Override
  public long randomBits() {
    return randomBits.get();
  }

  @Override
  public void close() {
    collector.close();
  }

  private void encode(Summary window) {
    String stream = String.valueOf(window.label().stream());
    int size = window.items().size();
    if (size > 0 && window.design().subject() != Subject.PACKETS) {
      // Readings beside a stream of packets are no fault.
      if (plan.streams().contains(stream) || sources.size() == 1) {
        refuse(stream, "its events are not packets");
      }
      return;
    }
    if (size > 0 && !(window.items().hasRecords() && SflowPlan.isFair(window.design().kind()))) {
      refuse(stream, "a window of an earlier run was not sampled for sFlow");
      return;
    }
    DataSource source = sourceOf(stream);
    if (!source.takes(window.label())) {
      return;
    }
    source.addDrops(window.tally().dropped());
    long seedTag = window.label().seedTag();
    BitSource bits = seedTag == 0 ? freshBits : new SeededBits(seedTag, windowsEncoded++);
    long before = bits.bitsDrawn();
    long[] rates = Rates.share(window.tally().seen(), size, bits);
    randomBits.addAndGet(bits.bitsDrawn() - before);
    for (int item = 0; item < size; item++) {
      source.addSamples(window.items().record(item), rates[item], unsent);
    }
  }

  private void refuse(String stream, String reason) {
    droppedWindows.incrementAndGet();
    unfit.report("stream \"" + stream + "\" is not sent: " + reason);
  }

  private DataSource sourceOf(String stream) {
    int index = sources.size() + 1;
    return sources.computeIfAbsent(stream, unused -> new DataSource(index, plan.headerBytes()));
  }
}
