package dev.thimble.core.stream;

import dev.thimble.core.bits.Resumable;

/** The k slots in the order they were last filled. */
interface ArrivalOrder extends Resumable {
  /** From this size on, a sample outgrows a core's own cache, and time is scarcer than bits. */
  int LARGE_SIZE = 1 << 17;

  static ArrivalOrder ofSize(int size) {
    return size <= ListedOrder.MAX_SIZE ? new ListedOrder(size) : new LoggedOrder(size);
  }

  void clear();

  void append(int slot);

  /** Removes and returns the slot that has {@code rank} older ones. */
  int remove(int rank);

  /** Tells which rank will probably be removed next, so that its slot can be fetched early. */
  default void expect(int rank) {}
}
