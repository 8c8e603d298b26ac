package dev.thimble.agent.event;

/**
 * A packet's protocol, addresses and ports, as five words that can be stored, compared and used as
 * a key. Mutable, so that one instance serves every packet.
 *
 * <p>Word 0 holds, from the top: 8 unused bits, the IP version (8 bits; 0 if not IP), whether there
 * are ports (8 bits), the IP protocol (8 bits), the source port and the destination port. Words 1
 * and 2 hold the source address, 3 and 4 the destination; IPv4 stands in the low 32 bits. A packet
 * that is not IP has its EtherType, or 0, in the low 16 bits of word 0.
 */
public final class Flow {
  /** Words in a flow. */
  public static final int WORDS = 5;

  private final long[] words = new long[WORDS];

  /** Forgets everything. */
  public void clear() {
    setOther(0);
  }

  /** Describes a packet that is not IP. */
  public void setOther(int etherType) {
    setIp(0, 0, 0, 0, 0, 0);
    words[0] = etherType & 0xFFFF;
  }

  /** Describes an IP packet of version 4 or 6, so far without ports. */
  public void setIp(
      int version, int protocol, long srcHigh, long srcLow, long dstHigh, long dstLow) {
    words[0] = ((long) version << 48) | ((long) (protocol & 0xFF) << 32);
    words[1] = srcHigh;
    words[2] = srcLow;
    words[3] = dstHigh;
    words[4] = dstLow;
  }

  /** Adds ports, after {@link #setIp}. */
  public void setPorts(int src, int dst) {
    words[0] |= (1L << 40) | ((long) (src & 0xFFFF) << 16) | (dst & 0xFFFF);
  }

  /** One of the five words. */
  public long word(int index) {
    return words[index];
  }

  /** Restores one of the five words. */
  public void setWord(int index, long word) {
    words[index] = word;
  }

  /** 4, 6, or 0 if the packet is not IP. */
  public int ipVersion() {
    return (int) (words[0] >>> 48) & 0xFF;
  }

  /** The IP protocol number. */
  public int protocol() {
    return (int) (words[0] >>> 32) & 0xFF;
  }

  /** The EtherType of a packet that is not IP, or 0 if unknown. */
  public int etherType() {
    return ipVersion() == 0 ? (int) words[0] & 0xFFFF : 0;
  }

  /** The source port, or -1. */
  public int srcPort() {
    return hasPorts() ? (int) (words[0] >>> 16) & 0xFFFF : -1;
  }

  /** The destination port, or -1. */
  public int dstPort() {
    return hasPorts() ? (int) words[0] & 0xFFFF : -1;
  }

  private boolean hasPorts() {
    return (words[0] & (1L << 40)) != 0;
  }
}
