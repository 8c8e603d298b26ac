package dev.thimble.agent.format.capture;

import dev.thimble.agent.event.Flow;
import dev.thimble.agent.format.io.Bytes;

/** Reads a packet's protocol, addresses and ports, as far as they were captured. */
final class FlowDecoder {
  private static final int HOP_BY_HOP = 0;
  private static final int TCP = 6;
  private static final int UDP = 17;
  private static final int DCCP = 33;
  private static final int ROUTING = 43;
  private static final int FRAGMENT = 44;
  private static final int AUTHENTICATION = 51;
  private static final int DESTINATION_OPTIONS = 60;
  private static final int SCTP = 132;
  private static final int UDP_LITE = 136;

  private FlowDecoder() {}

  static void decode(int linkType, byte[] bytes, int from, int to, Flow into) {
    int ip = LinkLayers.findIp(linkType, bytes, from, to);
    if (ip < 0) {
      into.setOther(~ip);
    } else if (bytes[ip] >> 4 == 4) {
      version4(bytes, ip, to, into);
    } else {
      version6(bytes, ip, to, into);
    }
  }

  private static void version4(byte[] bytes, int ip, int to, Flow into) {
    long src = Bytes.uint32(bytes, ip + 12, true);
    long dst = Bytes.uint32(bytes, ip + 16, true);
    into.setIp(4, bytes[ip + 9], 0, src, 0, dst);
    int headerLength = (bytes[ip] & 0xF) * 4;
    boolean firstFragment = (Bytes.uint16(bytes, ip + 6, true) & 0x1FFF) == 0;
    if (firstFragment && headerLength >= 20) {
      ports(bytes, ip + headerLength, to, into);
    }
  }

  private static void version6(byte[] bytes, int ip, int to, Flow into) {
    int protocol = bytes[ip + 6] & 0xFF;
    int at = ip + 40;
    boolean firstFragment = true;
    while (firstFragment && at + 8 <= to) {
      int units = bytes[at + 1] & 0xFF;
      int length =
          switch (protocol) {
            case HOP_BY_HOP, ROUTING, DESTINATION_OPTIONS -> 8 * (units + 1);
            case AUTHENTICATION -> 4 * (units + 2);
            case FRAGMENT -> 8;
            default -> 0;
          };
      if (length == 0) {
        break;
      }
      firstFragment = protocol != FRAGMENT || Bytes.uint16(bytes, at + 2, true) >> 3 == 0;
      protocol = bytes[at] & 0xFF;
      at += length;
    }
    into.setIp(
        6,
        protocol,
        Bytes.int64(bytes, ip + 8, true),
        Bytes.int64(bytes, ip + 16, true),
        Bytes.int64(bytes, ip + 24, true),
        Bytes.int64(bytes, ip + 32, true));
    if (firstFragment) {
      ports(bytes, at, to, into);
    }
  }

  private static void ports(byte[] bytes, int at, int to, Flow into) {
    boolean hasPorts =
        switch (into.protocol()) {
          case TCP, UDP, DCCP, SCTP, UDP_LITE -> true;
          default -> false;
        };
    if (hasPorts && at + 4 <= to) {
      into.setPorts(Bytes.uint16(bytes, at, true), Bytes.uint16(bytes, at + 2, true));
    }
  }
}
