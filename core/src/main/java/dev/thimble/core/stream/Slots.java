package dev.thimble.core.stream;

/** The caller's storage. A sampler decides which slots hold which events; the slots store them. */
@FunctionalInterface
public interface Slots {
  /** Stores nothing, for callers who want only the positions. */
  Slots NONE = slot -> {};

  /** Stores the event being offered in {@code slot}, in place of whatever it held. */
  void fill(int slot);

  /** Tells that {@code slot} no longer holds an event, so that its storage may be freed. */
  default void empty(int slot) {}
}
