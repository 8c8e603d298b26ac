package dev.thimble.agent.testing;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.HexFormat;

/** Builds a capture of raw UDP packets between chosen addresses. */
public final class Traffic {
  private final ByteArrayOutputStream file = new ByteArrayOutputStream();

  /** A capture of no packets. */
  public Traffic() {
    file.writeBytes(HexFormat.of().parseHex("a1b2c3d40002000400000000000000000004000000000065"));
  }

  /**
   * Adds a packet to port 53, so many seconds after {@link Inputs#EPOCH_SECOND}. Addresses have 4
   * bytes or 16.
   */
  public Traffic add(int second, byte[] src, byte[] dst, int length) {
    String start = src.length == 4 ? "450000280000000040110000" : "6000000000081140";
    byte[] head = HexFormat.of().parseHex(start);
    int captured = head.length + 2 * src.length + 8;
    ByteBuffer packet = ByteBuffer.allocate(16 + captured);
    packet.putInt((int) Inputs.EPOCH_SECOND + second).putInt(0).putInt(captured).putInt(length);
    file.writeBytes(packet.put(head).put(src).put(dst).putInt(1234 << 16 | 53).array());
    return this;
  }

  /** The IPv4 address with these bits. */
  public static byte[] ipv4(int address) {
    return ByteBuffer.allocate(4).putInt(address).array();
  }

  /** The pcap file. */
  public byte[] bytes() {
    return file.toByteArray();
  }
}
