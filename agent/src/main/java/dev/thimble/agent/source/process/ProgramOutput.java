package dev.thimble.agent.source.process;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.ForwardingReader;
import dev.thimble.agent.source.BlockStream;
import dev.thimble.agent.support.InputException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The output of a program, which can say why it ended. After {@link #close} it soon ends. */
public abstract class ProgramOutput extends BlockStream {
  private final LastBytes beforeReadings = new LastBytes();

  /** Once the stream has ended: why, or null if it was closed. */
  public abstract @Nullable String awaitFault();

  @Override
  public abstract void close();

  /**
   * The events that {@code format} finds in this stream. Its end is a failure that names the cause,
   * unless the reader was closed.
   */
  public final EventReader events(Function<InputStream, EventReader> format) {
    Unclosed bytes = new Unclosed();
    try {
      EventReader events = format.apply(bytes);
      bytes.opened = true;
      return new Events(events);
    } catch (RuntimeException e) {
      // What a program wrote as it failed makes no sense, and is not the cause.
      String fault = bytes.cutOff ? awaitFault() : null;
      close();
      throw fault == null ? e : new InputException(fault, e);
    }
  }

  /** What came while {@link #events} waited for a reading, in words. */
  public final String heard() {
    return beforeReadings.inWords();
  }

  /** Whether that was not text. */
  public final boolean heardNoise() {
    return beforeReadings.isNoise();
  }

  private void throwFault() {
    String fault = awaitFault();
    if (fault != null) {
      throw new InputException(fault);
    }
  }

  /** Keeps a reader that fails or ends from closing the program, which would hide the cause. */
  private final class Unclosed extends BlockStream {
    private boolean cutOff;
    private boolean opened;

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      try {
        int count = ProgramOutput.this.read(into, offset, length);
        if (!opened && count > 0) {
          beforeReadings.add(into, offset, count);
        }
        return count;
      } catch (EOFException e) {
        cutOff = true;
        throw e;
      }
    }
  }

  private final class Events extends ForwardingReader {
    private final EventReader events;

    Events(EventReader events) {
      this.events = events;
    }

    @Override
    protected EventReader current() {
      return events;
    }

    @Override
    public boolean next() {
      if (events.next()) {
        return true;
      }
      throwFault();
      return false;
    }

    @Override
    public long dropped() {
      return events.dropped();
    }

    @Override
    public void close() {
      ProgramOutput.this.close();
    }
  }
}
