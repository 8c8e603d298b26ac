package dev.thimble.agent.event;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A part of a packet's flow, by which results are split and talkers are ranked. */
public enum FlowField {
  SRC,
  DST,
  SRC_PORT,
  DST_PORT,
  PROTO,
  /** All of them, as in {@code udp 10.0.0.1:53 > 10.0.0.2:999}. */
  FLOW;

  /** The field that users call this, or null. */
  public static @Nullable FlowField named(String name) {
    for (FlowField field : values()) {
      if (field.name().equalsIgnoreCase(name)) {
        return field;
      }
    }
    return null;
  }

  /** Its name in flags and results. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** The field as text, or null if the packet lacks it. */
  public @Nullable String of(Flow flow) {
    StringBuilder text = new StringBuilder();
    return append(flow, text) ? text.toString() : null;
  }

  /** Adds the same without allocating, or returns false. */
  public boolean append(Flow flow, StringBuilder text) {
    boolean port = this == SRC_PORT || this == DST_PORT;
    if (this != PROTO && (flow.ipVersion() == 0 || (port && flow.srcPort() < 0))) {
      return false;
    }
    switch (this) {
      case SRC -> Addresses.append(flow.ipVersion(), flow.word(1), flow.word(2), text);
      case DST -> Addresses.append(flow.ipVersion(), flow.word(3), flow.word(4), text);
      case SRC_PORT -> text.append(flow.srcPort());
      case DST_PORT -> text.append(flow.dstPort());
      case PROTO -> Protocols.append(Protocols.of(flow), text);
      case FLOW -> {
        PROTO.append(flow, text);
        SRC.appendEndpoint(flow, flow.srcPort(), text.append(' '));
        DST.appendEndpoint(flow, flow.dstPort(), text.append(" > "));
      }
    }
    return true;
  }

  private void appendEndpoint(Flow flow, int port, StringBuilder text) {
    boolean brackets = port >= 0 && flow.ipVersion() != 4;
    append(flow, text.append(brackets ? "[" : ""));
    if (port >= 0) {
      text.append(brackets ? "]:" : ":").append(port);
    }
  }
}
