package dev.thimble.agent.source.file;

/**
 * How far a log has been read. Records are counted, not bytes, so that a restart reads the header
 * again and any format can be resumed.
 *
 * <pre>
 * word 0   the file's {@link Fingerprint}; 0 if nothing was read. Bits 15 and 14, which it leaves
 *          clear, say that the file starts in mid-line, and that it is the copy of a truncated one
 * word 1   20 bits of the hash of its inode, then in 44 bits its records up to the last event
 * </pre>
 */
final class Bookmark {
  private static final int RECORD_BITS = 44;

  /** The count that stands for all that the file holds when it is next read. */
  static final long ALL = (1L << RECORD_BITS) - 1;

  private static final long MID_LINE = 1 << 15;
  private static final long COPY = 1 << 14;

  private long fingerprint;
  private long place;

  void set(long fingerprint, int node, long records) {
    this.fingerprint = fingerprint;
    place = (long) node << RECORD_BITS | records;
  }

  void flag(boolean midLine, boolean copy) {
    fingerprint |= fingerprint == 0 ? 0 : (midLine ? MID_LINE : 0) | (copy ? COPY : 0);
  }

  boolean startsMidLine() {
    return (fingerprint & MID_LINE) != 0;
  }

  boolean isOfCopy() {
    return (fingerprint & COPY) != 0;
  }

  void load(long[] words) {
    fingerprint = words[0];
    place = words[1];
  }

  void store(long[] words) {
    words[0] = fingerprint;
    words[1] = place;
  }

  long fingerprint() {
    return fingerprint & ~(MID_LINE | COPY);
  }

  long records() {
    return place & ALL;
  }

  boolean hasNode(int node) {
    return place - records() == (long) node << RECORD_BITS;
  }
}
