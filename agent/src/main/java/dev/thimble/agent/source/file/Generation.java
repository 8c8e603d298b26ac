package dev.thimble.agent.source.file;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.io.LayoutException;
import dev.thimble.agent.support.InputException;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The records of one file, less those that were counted before. The counters suit any thread. */
final class Generation {
  final EventReader reader;
  final GrowingFile file;
  private final AtomicLong refused = new AtomicLong();
  private long toPass;
  private long events;
  private long passedEvents;
  private String lastRefusal = "";
  private volatile long skippedBefore;
  private volatile @Nullable String firstRefusal;

  Generation(EventReader reader, GrowingFile file, long toPass) {
    this.reader = reader;
    this.file = file;
    this.toPass = toPass;
    skippedBefore = toPass;
    if (toPass != Bookmark.ALL) {
      // While the layout was judged, old rows may have been held back.
      file.forgetCatchingUp();
    }
  }

  /** Moves to the next event that is new; false at the file's end. */
  boolean next() {
    while (advance()) {
      events++;
      if (toPass == 0) {
        return true;
      }
      // A file that a power cut has shortened ends before the bookmark. What comes later is new.
      if (records() > toPass || file.hasCaughtUp()) {
        skippedBefore = Math.min(toPass, records() - 1) - passedEvents;
        toPass = 0;
        return true;
      }
      passedEvents++;
      skippedBefore = toPass - passedEvents;
    }
    return false;
  }

  /** One bad row, such as a negative weight, must not end a log that runs for a year. */
  private boolean advance() {
    while (true) {
      try {
        return reader.next();
      } catch (InputException e) {
        String message = String.valueOf(e.getMessage());
        boolean movedOn = message.startsWith(reader.place() + ":") && !message.equals(lastRefusal);
        if (!movedOn || e instanceof LayoutException || reader.shape().packets()) {
          throw e;
        }
        lastRefusal = message;
        firstRefusal = refused.getAndIncrement() == 0 ? message : firstRefusal();
      }
    }
  }

  private long records() {
    return events + reader.skipped() + refused.get();
  }

  long skipped() {
    return Math.max(0, reader.skipped() + refused.get() - skippedBefore);
  }

  @Nullable String firstRefusal() {
    return firstRefusal;
  }

  /** Notes the current place. */
  void mark(Bookmark into) {
    into.set(file.fingerprint(), file.node(), Math.max(records(), toPass));
  }
}
