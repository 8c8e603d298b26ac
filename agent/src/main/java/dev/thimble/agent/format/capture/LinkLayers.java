package dev.thimble.agent.format.capture;

import dev.thimble.agent.format.io.Bytes;

/** Finds the IP header behind a packet's link-layer headers. */
final class LinkLayers {
  static final int ETHERNET = 1;

  private static final int UNKNOWN = ~0;
  private static final int NOT_DECODED = Integer.MIN_VALUE;
  private static final int NFLOG_PAYLOAD = 9;
  private static final byte[] NO_BYTES = {};
  private static final int IPV4 = 0x0800;
  private static final int IPV6 = 0x86DD;
  private static final int LEAST_ETHER_TYPE = 0x0600;

  private LinkLayers() {}

  /** The index of the IP header; if there is none, the complement of the EtherType or of 0. */
  static int findIp(int linkType, byte[] bytes, int from, int to) {
    int found = decode(linkType, bytes, from, to);
    return found == NOT_DECODED ? UNKNOWN : found;
  }

  static boolean isDecoded(int linkType) {
    return decode(linkType, NO_BYTES, 0, 0) != NOT_DECODED;
  }

  /** What to call a link that is not decoded. */
  static String nameOf(int linkType) {
    String name =
        switch (linkType) {
          case 6 -> "Token Ring";
          case 8 -> "SLIP";
          case 10 -> "FDDI";
          case 107 -> "Frame Relay";
          case 119, 163, 192 -> "802.11 with a Prism, AVS or PPI header";
          case 187, 201, 251, 254, 256 -> "Bluetooth";
          case 189, 220, 249 -> "USB";
          case 195, 215, 230, 283 -> "IEEE 802.15.4";
          case 227 -> "SocketCAN";
          case 253 -> "Netlink";
          case 270 -> "LoRaTap";
          default -> linkType >= 147 && linkType <= 162 ? "USER" + (linkType - 147) : "";
        };
    return name.isEmpty() ? "link type " + linkType : name + " (link type " + linkType + ")";
  }

  private static int decode(int linkType, byte[] bytes, int from, int to) {
    return switch (linkType) {
      case 9, 50, 104, 166 -> serial(bytes, from, to);
      case 51 -> pppoe(bytes, from, to);
      case 204, 205 -> serial(bytes, from + 1, to);
      case 239 -> nflog(bytes, from, to);
      case 0, 108 -> loopback(bytes, from, to);
      case ETHERNET -> typed(bytes, from + 12, from + 14, to);
      case 12, 14, 101, 228, 229 -> ip(bytes, from, to);
      case 105 -> wifi(bytes, from, to, false);
      case 113 -> typed(bytes, from + 14, from + 16, to);
      case 127 -> radiotap(bytes, from, to);
      case 276 -> typed(bytes, from, from + 20, to);
      default -> NOT_DECODED;
    };
  }

  /** PPP or Cisco HDLC, which captures mix up. PPP may omit its address and half its protocol. */
  private static int serial(byte[] bytes, int from, int to) {
    if (from + 4 > to) {
      return UNKNOWN;
    }
    if ((bytes[from] & 0x7F) == 0x0F) {
      return typed(bytes, from + 2, from + 4, to);
    }
    int at = bytes[from + 1] == 3 ? from + 2 : from;
    at += bytes[at] == 0 ? 1 : 0;
    return bytes[at] == 0x21 || bytes[at] == 0x57 ? ip(bytes, at + 1, to) : UNKNOWN;
  }

  /** Attributes in the byte order of the host, which their small type numbers show. */
  private static int nflog(byte[] bytes, int from, int to) {
    int at = from + 4;
    while (at + 4 <= to) {
      boolean bigEndian = bytes[at + 3] != 0 && (bytes[at + 2] & 0x3F) == 0;
      if (Bytes.uint16(bytes, at + 2, bigEndian) == NFLOG_PAYLOAD) {
        return ip(bytes, at + 4, to);
      }
      at += Math.max(4, (Bytes.uint16(bytes, at, bigEndian) + 3) & ~3);
    }
    return UNKNOWN;
  }

  private static int ip(byte[] bytes, int at, int to) {
    int version = at < to ? (bytes[at] >> 4) & 0xF : 0;
    return (version == 4 && at + 20 <= to) || (version == 6 && at + 40 <= to) ? at : UNKNOWN;
  }

  /** The address family is in either byte order, and each BSD has its own number for IPv6. */
  private static int loopback(byte[] bytes, int from, int to) {
    int family = from + 4 <= to ? bytes[from] | bytes[from + 3] : 0;
    return switch (family) {
      case 2, 10, 23, 24, 28, 30 -> ip(bytes, from + 4, to);
      // Some captures call a Cisco HDLC link a loopback.
      case 0x0F -> serial(bytes, from, to);
      default -> UNKNOWN;
    };
  }

  private static int typed(byte[] bytes, int typeAt, int payload, int to) {
    if (payload > to) {
      return UNKNOWN;
    }
    int type = Bytes.uint16(bytes, typeAt, true);
    int at = payload;
    while (true) {
      boolean vlan = type == 0x8100 || type == 0x88A8 || type == 0x9100;
      int shim = vlan ? 4 : type < LEAST_ETHER_TYPE && isSnap(bytes, at, to) ? 8 : 0;
      if (shim == 0 || at + shim > to) {
        break;
      }
      at += shim;
      type = Bytes.uint16(bytes, at - 2, true);
    }
    int found =
        switch (type) {
          case IPV4, IPV6 -> ip(bytes, at, to);
          case 0x8847, 0x8848 -> mpls(bytes, at, to);
          case 0x8864 -> pppoe(bytes, at, to);
          default -> UNKNOWN;
        };
    return found >= 0 || type < LEAST_ETHER_TYPE ? found : ~type;
  }

  private static boolean isSnap(byte[] bytes, int at, int to) {
    return at + 8 <= to && Bytes.int64(bytes, at, true) >>> 16 == 0xAAAA_0300_0000L;
  }

  private static int mpls(byte[] bytes, int from, int to) {
    for (int at = from; at + 4 <= to; at += 4) {
      if ((bytes[at + 2] & 1) != 0) {
        return ip(bytes, at + 4, to);
      }
    }
    return UNKNOWN;
  }

  private static int pppoe(byte[] bytes, int at, int to) {
    int protocol = at + 8 <= to ? Bytes.uint16(bytes, at + 6, true) : 0;
    return protocol == 0x21 || protocol == 0x57 ? ip(bytes, at + 8, to) : UNKNOWN;
  }

  private static int radiotap(byte[] bytes, int from, int to) {
    return from + 4 <= to
        ? wifi(bytes, from + Bytes.uint16(bytes, from + 2, false), to, true)
        : UNKNOWN;
  }

  /** Only an 802.11 data frame that is not encrypted shows its payload. */
  private static int wifi(byte[] bytes, int from, int to, boolean mayBePadded) {
    if (from + 24 > to || (bytes[from] & 0x0C) != 0x08 || (bytes[from + 1] & 0x40) != 0) {
      return UNKNOWN;
    }
    int flags = bytes[from + 1];
    int length = (flags & 3) == 3 ? 30 : 24;
    if ((bytes[from] & 0x80) != 0) {
      length += (flags & 0x80) != 0 ? 6 : 2;
    }
    if (mayBePadded && !isSnap(bytes, from + length, to)) {
      length = (length + 3) & ~3;
    }
    int snap = from + length;
    return isSnap(bytes, snap, to) ? typed(bytes, snap + 6, snap + 8, to) : UNKNOWN;
  }
}
