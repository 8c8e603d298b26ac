package dev.thimble.agent.format.io;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads a stream in blocks on several threads, each of which parses the block that it has read. One
 * consumer takes the blocks in the stream's order, and meets a failure where a plain read would
 * have. Allocates only when it starts.
 *
 * @param <B> a block, with room for what is found in it
 */
public final class ReadAhead<B extends Block> {
  private static final int MAX_THREADS = 8;
  private static final int HEAP_PER_THREAD = 8 << 20;
  private static final int BLOCKS_PER_THREAD = 3;

  private final InputStream in;
  private final List<B> ring = new ArrayList<>();

  // Held during a read. It guards the next three fields, and this object's monitor the rest.
  private final Object turn = new Object();
  private long blocksRead;
  private long offset;
  private boolean ended;

  private long released;
  private boolean stopped;

  // The consumer's own.
  private long taken;
  private @Nullable B current;

  ReadAhead(InputStream in, long offset, List<Consumer<B>> parsers, Supplier<B> blocks) {
    this.in = in;
    this.offset = offset;
    while (ring.size() < BLOCKS_PER_THREAD * parsers.size()) {
      ring.add(blocks.get());
    }
    for (Consumer<B> parser : parsers) {
      Thread thread = new Thread(() -> work(parser), "read-ahead");
      thread.setDaemon(true);
      thread.start();
    }
  }

  /** The threads that this machine and heap can use; 0 if there is only one core. */
  public static int usefulThreads() {
    Runtime runtime = Runtime.getRuntime();
    long room = Math.min(MAX_THREADS, runtime.maxMemory() / HEAP_PER_THREAD);
    int threads = (int) Math.min(runtime.availableProcessors(), room);
    return threads > 1 ? threads : 0;
  }

  /** The block whose bytes were buffered last. The input's next read gives it back to a thread. */
  public @Nullable B current() {
    return current;
  }

  /** Waits for the next block. The one before stays untouched until {@link #release}. */
  synchronized B take() throws IOException {
    B block = slot(taken);
    try {
      while (!block.ready) {
        wait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
    if (block.failure instanceof IOException e) {
      throw e;
    } else if (block.failure instanceof RuntimeException e) {
      throw e;
    } else if (block.failure instanceof Error e) {
      throw e;
    }
    block.ready = false;
    taken++;
    current = block;
    return block;
  }

  /** Gives back all blocks before the current one. */
  synchronized void release() {
    released = taken - 1;
    notifyAll();
  }

  /** Ends the threads. One that waits for a pipe ends when its read returns. */
  synchronized void stop() {
    stopped = true;
    notifyAll();
  }

  private void work(Consumer<B> parser) {
    for (B block = read(); block != null; block = read()) {
      try {
        if (block.length > 0) {
          parser.accept(block);
        }
      } catch (RuntimeException | Error e) {
        block.failure = e;
      }
      synchronized (this) {
        block.ready = true;
        notifyAll();
      }
    }
  }

  private @Nullable B read() {
    synchronized (turn) {
      if (ended || !awaitRoom(blocksRead)) {
        return null;
      }
      B block = slot(blocksRead++);
      block.offset = offset;
      try {
        do {
          block.length = in.read(block.bytes, Block.START, Block.CAPACITY);
        } while (block.length == 0);
      } catch (IOException | RuntimeException | Error e) {
        block.failure = e;
        block.length = -1;
      }
      ended = block.length < 0;
      offset += block.length;
      return block;
    }
  }

  private synchronized boolean awaitRoom(long number) {
    try {
      while (!stopped && number - released >= ring.size()) {
        wait();
      }
    } catch (InterruptedException e) {
      // Another thread takes this one's turn.
      return false;
    }
    return !stopped;
  }

  private B slot(long number) {
    return ring.get((int) (number % ring.size()));
  }
}
