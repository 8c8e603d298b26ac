package dev.thimble.agent.source.pi;

import java.io.IOException;

/** A board's pins and buses. A failure to open one is an {@code InputException} with advice. */
interface Board {
  /** The chip at an address. Every caller gets the same object, and locks it to use it. */
  Chip chip(int bus, int address);

  /** Takes an input line, which has one holder at a time, and has the kernel note these edges. */
  Line line(int number, Edge edge, Pull pull);

  /** Whether another agent holds a line. */
  boolean isHeldByAnotherAgent(int number);

  /** The edges to count. */
  enum Edge {
    RISING,
    FALLING,
    BOTH
  }

  /** A line's built-in resistor. */
  enum Pull {
    NONE,
    UP,
    DOWN
  }

  /** A chip on an I2C bus. Transfers are of at most 32 bytes, and allocate nothing. */
  interface Chip {
    int bus();

    void read(int register, byte[] into, int length) throws IOException;

    void write(int register, byte[] data, int length) throws IOException;
  }

  /** A line that is held, and the kernel's queue of its edges. For one thread at a time. */
  interface Line extends AutoCloseable {
    boolean isHigh();

    /** Moves to the next edge; false if none came in time. */
    boolean awaitEdge(long nanos);

    /** When the kernel noted the edge, on the clock of {@link #now}. */
    long edgeTime();

    /**
     * With both edges asked for, this is the level that the kernel found a moment after the edge.
     */
    boolean edgeRose();

    /** The monotonic clock, in nanoseconds. */
    long now();

    @Override
    void close();
  }
}
