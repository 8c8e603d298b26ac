package dev.thimble.agent.source.file;

/**
 * How far a log has been read. Records are counted, not bytes, so that a restart reads the header
 * again and any format can be resumed.
 *
 * <pre>
 * word 0   the file's {@link Fingerprint}; 0 if nothing was read
 * word 1   20 bits of the hash of its inode, then in 44 bits its records up to the last event
 * </pre>
 */
final class Bookmark {
  private static final int RECORD_BITS = 44;

  /** The count that stands for all that the file holds when it is next read. */
  static final long ALL = (1L << RECORD_BITS) - 1;

  private long fingerprint;
  private long place;

  void set(long fingerprint, int node, long records) {
    this.fingerprint = fingerprint;
    place = (long) node << RECORD_BITS | records;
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
    return fingerprint;
  }

  long records() {
    return place & ALL;
  }

  boolean hasNode(int node) {
    return place - records() == (long) node << RECORD_BITS;
  }
}
