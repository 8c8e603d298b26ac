package dev.thimble.agent.event;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;

/** IP addresses as text, and back. Never asks a name server. */
public final class Addresses {
  private static final int GROUPS = 8;
  private static final long MAPPED_IPV4 = 0xFFFFL << 32;

  private Addresses() {}

  /**
   * An address in a flow's terms.
   *
   * @param version 4 or 6
   * @param high the first 64 bits of IPv6
   * @param low the rest, or IPv4 in the low 32 bits
   */
  public record Address(int version, long high, long low) {}

  /** Dotted IPv4, or IPv6 in the short form of RFC 5952. */
  public static String format(int version, long high, long low) {
    StringBuilder text = new StringBuilder();
    append(version, high, low, text);
    return text.toString();
  }

  /** Adds the same, without allocating. */
  static void append(int version, long high, long low, StringBuilder text) {
    if (version == 4) {
      text.append(low >>> 24 & 255).append('.').append(low >>> 16 & 255).append('.');
      text.append(low >>> 8 & 255).append('.').append(low & 255);
      return;
    }
    int gapEnd = -1;
    int gapLength = 1;
    for (int i = 0, zeros = 0; i < GROUPS; i++) {
      zeros = group(high, low, i) == 0 ? zeros + 1 : 0;
      if (zeros > gapLength) {
        gapLength = zeros;
        gapEnd = i + 1;
      }
    }
    for (int i = 0; i < GROUPS; i++) {
      if (i == gapEnd - gapLength) {
        text.append("::");
      } else if (i < gapEnd - gapLength || i >= gapEnd) {
        text.append(i == 0 || i == gapEnd ? "" : ":");
        int group = group(high, low, i);
        for (int shift = 12; shift >= 0; shift -= 4) {
          if (group >>> shift > 0 || shift == 0) {
            text.append(Character.forDigit(group >>> shift & 15, 16));
          }
        }
      }
    }
  }

  private static int group(long high, long low, int index) {
    return (int) ((index < 4 ? high : low) >>> (48 - 16 * (index % 4))) & 0xFFFF;
  }

  /** Reads an address, or throws IllegalArgumentException. */
  public static Address parse(String text) {
    if (text.matches("\\d{1,3}(\\.\\d{1,3}){3}")) {
      long address = 0;
      int allBits = 0;
      for (String part : text.split("\\.", -1)) {
        allBits |= Integer.parseInt(part);
        address = address << 8 | Integer.parseInt(part);
      }
      if (allBits < 256) {
        return new Address(4, 0, address);
      }
    } else if (text.matches("[0-9a-fA-F]*:[0-9a-fA-F:.]+")) {
      try {
        // In brackets it can only be a literal.
        ByteBuffer bytes =
            ByteBuffer.wrap(InetAddress.getAllByName("[" + text + "]")[0].getAddress());
        return bytes.capacity() == Integer.BYTES
            ? new Address(6, 0, MAPPED_IPV4 | Integer.toUnsignedLong(bytes.getInt()))
            : new Address(6, bytes.getLong(), bytes.getLong());
      } catch (UnknownHostException e) {
        throw new IllegalArgumentException("\"" + text + "\" is not an IP address", e);
      }
    }
    throw new IllegalArgumentException("\"" + text + "\" is not an IP address");
  }
}
