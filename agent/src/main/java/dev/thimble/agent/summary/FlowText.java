package dev.thimble.agent.summary;

import dev.thimble.agent.event.Addresses;
import dev.thimble.agent.event.Flow;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;

/** The names of a flow's parts in results and queries. */
public final class FlowText {
  private static final int ARP = 0x0806;
  private static final Map<String, Integer> PROTOCOLS =
      Map.of(
          "icmp", 1, "igmp", 2, "tcp", 6, "udp", 17, "gre", 47, "esp", 50, "ah", 51, "icmp6", 58,
          "ospf", 89, "sctp", 132);

  private FlowText() {}

  /** A name such as {@code udp}, another IP protocol's number, {@code arp} or {@code other}. */
  public static String protocol(Flow flow) {
    if (flow.ipVersion() == 0) {
      return flow.etherType() == ARP ? "arp" : "other";
    }
    return protocolName(flow.protocol());
  }

  /** The spelling that {@link #protocol} uses for a name or number that a user wrote. */
  public static String canonicalProtocol(String text) {
    String name = text.toLowerCase(Locale.ROOT).replace("icmpv6", "icmp6");
    return name.equals("arp") || name.equals("other") ? name : protocolName(protocolNumber(name));
  }

  /** The IP protocol with this name or number, or IllegalArgumentException. */
  public static int protocolNumber(String name) {
    Integer known = PROTOCOLS.get(name);
    if (known == null && !(name.matches("\\d{1,3}") && Integer.parseInt(name) < 256)) {
      throw new IllegalArgumentException(
          "no protocol \""
              + name
              + "\"; give a number, or one of "
              + String.join(", ", new TreeSet<>(PROTOCOLS.keySet()))
              + ", arp, other");
    }
    return known == null ? Integer.parseInt(name) : known;
  }

  /** Makes {@code flow} the packet that is not IP and has this name. */
  public static void setNonIp(Flow flow, String name) {
    flow.setOther(name.equals("arp") ? ARP : 0);
  }

  /** The source address of an IP packet. */
  public static String src(Flow flow) {
    return Addresses.format(flow.ipVersion(), flow.word(1), flow.word(2));
  }

  /** The destination address of an IP packet. */
  public static String dst(Flow flow) {
    return Addresses.format(flow.ipVersion(), flow.word(3), flow.word(4));
  }

  /** A distinct value that is no number: an address, or {@code udp 10.0.0.1:53 > 10.0.0.2:999}. */
  public static String value(Flow flow, Subject subject) {
    if (subject != Subject.FLOW) {
      return subject == Subject.SRC ? src(flow) : dst(flow);
    }
    return protocol(flow)
        + " "
        + endpoint(src(flow), flow.srcPort())
        + " > "
        + endpoint(dst(flow), flow.dstPort());
  }

  private static String endpoint(String address, int port) {
    return port < 0
        ? address
        : (address.contains(":") ? "[" + address + "]" : address) + ":" + port;
  }

  private static String protocolName(int number) {
    for (Map.Entry<String, Integer> entry : PROTOCOLS.entrySet()) {
      if (entry.getValue() == number) {
        return entry.getKey();
      }
    }
    return Integer.toString(number);
  }
}
