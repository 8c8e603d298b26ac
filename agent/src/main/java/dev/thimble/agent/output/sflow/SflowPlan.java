package dev.thimble.agent.output.sflow;

import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.net.Endpoint;
import dev.thimble.agent.output.Output;
import dev.thimble.agent.output.OutputContext;
import dev.thimble.agent.output.OutputPlan;
import dev.thimble.agent.output.StreamInfo;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.settings.Keys;
import dev.thimble.core.stream.Guarantee;
import dev.thimble.core.stream.SamplerKind;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * The keys of an {@code sflow} output.
 *
 * @param collector where to send
 * @param agentAddress what collectors call this agent, or null for the address that it sends from
 * @param subAgent what tells it from other agents of that address
 * @param headerBytes the most bytes of a packet to send
 * @param streams the streams that it asks for by name
 */
record SflowPlan(
    Endpoint collector,
    @Nullable InetAddress agentAddress,
    int subAgent,
    int headerBytes,
    List<String> streams)
    implements OutputPlan {
  private static final int DEFAULT_PORT = 6343;
  private static final String OCTET = "(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";

  static SflowPlan read(Keys keys) {
    Endpoint collector = Endpoint.loopback(DEFAULT_PORT);
    String text = keys.requiredText("collector", collector.toString());
    try {
      collector = text == null ? collector : Endpoint.parse(text, DEFAULT_PORT);
    } catch (IllegalArgumentException e) {
      keys.fault("collector", String.valueOf(e.getMessage()));
    }
    return new SflowPlan(
        collector,
        agentAddress(keys),
        (int) keys.whole("sub_agent", 0, Integer.MAX_VALUE, 0),
        (int) keys.whole("header_bytes", 64, 512, 128),
        keys.texts("streams"));
  }

  /** Whether each item may stand for an equal share of the window's packets. */
  static boolean isFair(SamplerKind sampler) {
    return sampler.guarantee() == Guarantee.UNIFORM_SUBSET;
  }

  @Override
  public Output open(OutputContext context) {
    return new SflowOutput(this, context);
  }

  @Override
  public String check(String device) {
    try {
      InetAddress own = new Collector(collector, agentAddress, subAgent).findRoute();
      return "has a route to "
          + collector
          + " as agent "
          + own.getHostAddress()
          + "; UDP cannot tell whether a collector listens";
    } catch (IOException e) {
      throw IoFaults.cannot("send", collector, e);
    }
  }

  @Override
  public boolean needsPackets() {
    return true;
  }

  @Override
  public List<String> objections(List<StreamInfo> intakes) {
    List<String> objections = new ArrayList<>();
    boolean anyPackets = false;
    for (StreamInfo intake : intakes) {
      EventShape shape = intake.shape();
      boolean packets = shape == null || shape.kind() == EventKind.PACKETS;
      anyPackets |= packets;
      if (packets && !isFair(intake.spec().kind())) {
        objections.add(unfair(intake));
      } else if (!packets && !streams.isEmpty()) {
        objections.add("sflow sends packets, and \"" + intake.stream() + "\" has none");
      }
    }
    if (!anyPackets && streams.isEmpty()) {
      objections.add("sflow sends packets; add a stream with source = \"packets:eth0\"");
    }
    return objections;
  }

  private static String unfair(StreamInfo intake) {
    StringJoiner fair = new StringJoiner(", ");
    for (SamplerKind sampler : SamplerKind.values()) {
      if (isFair(sampler)) {
        fair.add(sampler.label());
      }
    }
    return "sflow shares a window's packets equally among its samples, which needs a uniform subset;"
        + " give \""
        + intake.stream()
        + "\" one of the samplers "
        + fair
        + " in place of "
        + intake.spec().kind().label()
        + ", or leave it out of streams";
  }

  private static @Nullable InetAddress agentAddress(Keys keys) {
    String text = keys.text("agent_address");
    InetAddress address = text == null ? null : literal(text);
    if (text != null && address == null) {
      keys.fault("agent_address", "\"" + text + "\" is no IPv4 or IPv6 address");
    }
    return address;
  }

  // Java asks no name server about four octets, or about text in brackets.
  private static @Nullable InetAddress literal(String text) {
    boolean v4 = text.matches(OCTET + "(\\." + OCTET + "){3}");
    try {
      return v4 || text.indexOf(':') >= 0
          ? InetAddress.getByName(v4 ? text : "[" + text + "]")
          : null;
    } catch (UnknownHostException e) {
      return null;
    }
  }
}
