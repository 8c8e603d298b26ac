package dev.thimble.agent.event;

import java.util.List;
import java.util.Locale;

/** The names of protocols in results and queries. */
public final class Protocols {
  /** What {@link #of} gives for ARP. */
  public static final int ARP = -1;

  /** What it gives for any other packet that is not IP. */
  public static final int OTHER = -2;

  private static final int ARP_TYPE = 0x0806;
  private static final List<String> NAMES =
      List.of(
          "ah", "esp", "gre", "icmp", "icmp6", "igmp", "ospf", "sctp", "tcp", "udp", "arp",
          "other");
  private static final int[] NUMBERS = {51, 50, 47, 1, 58, 2, 89, 132, 6, 17, ARP, OTHER};

  private Protocols() {}

  /** A packet's IP protocol, or else {@link #ARP} or {@link #OTHER}. */
  public static int of(Flow flow) {
    return flow.ipVersion() != 0 ? flow.protocol() : flow.etherType() == ARP_TYPE ? ARP : OTHER;
  }

  /** The protocol with this name or number, or IllegalArgumentException. */
  public static int parse(String text) {
    String name = text.toLowerCase(Locale.ROOT).replace("icmpv6", "icmp6");
    if (NAMES.contains(name)) {
      return NUMBERS[NAMES.indexOf(name)];
    }
    if (!name.matches("\\d{1,3}") || Integer.parseInt(name) > 255) {
      throw new IllegalArgumentException(
          "no protocol \"" + name + "\"; give a number, or one of " + String.join(", ", NAMES));
    }
    return Integer.parseInt(name);
  }

  /** Makes {@code flow} a packet of this protocol that is not IP. */
  public static void setNonIp(Flow flow, int protocol) {
    flow.setOther(protocol == ARP ? ARP_TYPE : 0);
  }

  /** The name of what {@link #of} gives, or else its number. */
  public static String name(int protocol) {
    StringBuilder text = new StringBuilder();
    append(protocol, text);
    return text.toString();
  }

  static void append(int protocol, StringBuilder text) {
    for (int i = 0; i < NUMBERS.length; i++) {
      if (NUMBERS[i] == protocol) {
        text.append(NAMES.get(i));
        return;
      }
    }
    text.append(protocol);
  }
}
