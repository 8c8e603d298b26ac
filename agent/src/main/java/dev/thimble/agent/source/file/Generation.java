package dev.thimble.agent.source.file;

import dev.thimble.agent.event.EventReader;

/** The records of one file, less those that were counted before. The counters suit any thread. */
final class Generation {
  final EventReader reader;
  final GrowingFile file;
  private final boolean midLine;
  private final boolean copy;
  // The records of an older file among these, and the count of all when more of them began, or -1.
  private long lateRecords;
  private long lateSince = -1;
  private long alreadyCounted;
  private long events;
  private long passedEvents;
  private volatile long skippedBefore;

  /**
   * How a file is to be read.
   *
   * @param alreadyCounted the records that were counted before
   * @param midLine whether it starts with the rest of a line
   * @param copy whether it is known to be the copy of a log that was then truncated
   */
  record Start(long alreadyCounted, boolean midLine, boolean copy) {
    static final Start FRESH = new Start(0, false, false);
  }

  Generation(EventReader reader, GrowingFile file, Start start) {
    midLine = start.midLine;
    copy = start.copy && file.isOld();
    this.reader = reader;
    this.file = file;
    alreadyCounted = start.alreadyCounted;
    skippedBefore = alreadyCounted;
    if (alreadyCounted != Bookmark.ALL) {
      // While the layout was judged, old rows may have been held back.
      file.forgetCatchingUp();
    }
  }

  /** Also reads an older file's rows, which the bookmark does not count. */
  void alsoRead(LateRows rows) {
    file.alsoRead(
        rows,
        () -> {
          lateRecords += lateSince < 0 ? 0 : records() - lateSince;
          lateSince = lateSince < 0 ? records() : -1;
        });
  }

  boolean wasTruncated() {
    return copy || file.wasTruncated();
  }

  /** Moves to the next event that is new; false at the file's end. */
  boolean next() {
    while (reader.next()) {
      events++;
      if (alreadyCounted == 0) {
        return true;
      }
      // A file that a power cut has shortened ends before the bookmark. What comes later is new.
      if (records() > alreadyCounted || file.hasCaughtUp()) {
        skippedBefore = Math.min(alreadyCounted, records() - 1) - passedEvents;
        alreadyCounted = 0;
        return true;
      }
      passedEvents++;
      skippedBefore = alreadyCounted - passedEvents;
    }
    return false;
  }

  private long records() {
    return events + reader.skipped();
  }

  long skipped() {
    return Math.max(0, reader.skipped() - skippedBefore);
  }

  /** Notes the current place. */
  void mark(Bookmark into) {
    into.set(
        file.fingerprint(),
        file.node(),
        Math.max((lateSince < 0 ? records() : lateSince) - lateRecords, alreadyCounted));
    into.flag(midLine, wasTruncated());
  }
}
