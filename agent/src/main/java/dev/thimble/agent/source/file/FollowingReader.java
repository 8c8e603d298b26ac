package dev.thimble.agent.source.file;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.ForwardingReader;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads a log from a bookmark on, one generation after another, and moves the bookmark along. */
final class FollowingReader extends ForwardingReader implements Timeline {
  private final File path;
  private final Bookmark bookmark;
  private final Rotation rotation;
  private final Headers headers;
  private final Waiting waiting = new Waiting();

  private final ReadOptions options;
  private volatile Generation generation;
  private List<String> namesAtOpening = List.of();
  private long skippedEarlier;
  private @Nullable String firstSkippedEarlier;

  FollowingReader(File path, ReadOptions options, Bookmark bookmark) {
    this.path = path;
    this.options = options;
    this.bookmark = bookmark;
    rotation = new Rotation(path);
    headers = new Headers(rotation, options);
    generation = betweenRotations(this::openAtBookmark);
  }

  /** Opens a file, and tries again if logrotate renamed any meanwhile, as it often does at boot. */
  private Generation betweenRotations(Supplier<Generation> opening) {
    while (true) {
      namesAtOpening = rotation.state();
      try {
        Generation opened = opening.get();
        if (!hasRotated()) {
          return opened;
        }
        opened.reader.close();
      } catch (InputException e) {
        if (waiting.isStopped() || !hasRotated()) {
          throw e;
        }
      }
      headers.doubtSearch();
    }
  }

  private boolean hasRotated() {
    return !namesAtOpening.equals(rotation.state());
  }

  private Generation openAtBookmark() {
    File marked = rotation.find(bookmark);
    if (marked != null) {
      boolean copy = bookmark.isOfCopy() || bookmark.hasNode(Fingerprint.node(path));
      return openOrSkip(
          marked,
          new Generation.Start(bookmark.records(), bookmark.startsMidLine(), copy),
          options);
    }
    Generation first = open(path, Generation.Start.FRESH, options);
    if (bookmark.fingerprint() != 0) {
      Diagnostics.warn(path + ": the file that was being read is gone; starting on the new one");
    }
    return first;
  }

  /** An old file that cannot be read will not get better, and must not hold up the log. */
  private Generation openOrSkip(File name, Generation.Start start, ReadOptions how) {
    try {
      return open(name, start, how);
    } catch (InputException e) {
      if (name.equals(path) || waiting.isStopped() || hasRotated()) {
        throw e;
      }
      warnOfSkippedFile(e);
      return open(path, Generation.Start.FRESH, how);
    }
  }

  private static void warnOfSkippedFile(InputException fault) {
    Diagnostics.warn(fault.getMessage() + "; passing over the rest of this file");
  }

  private Generation open(File name, Generation.Start start, ReadOptions how) {
    try {
      while (name.equals(path) && path.length() == 0) {
        waiting.pause();
      }
      GrowingFile file = new GrowingFile(name, path, waiting, headers::holdsRow);
      try {
        file.startWith(headers.lendTo(file, start.midLine()), start.midLine());
        return new Generation(
            Traces.openGrowing(file, name.getPath(), start.midLine() ? how.joinedMidLine() : how),
            file,
            start);
      } catch (IOException | RuntimeException e) {
        file.close();
        throw e;
      }
    } catch (IOException e) {
      throw IoFaults.cannot("read", name, e);
    }
  }

  @Override
  protected EventReader current() {
    return generation.reader;
  }

  @Override
  public boolean next() {
    try {
      while (!nextInGeneration()) {
        openNextFile();
      }
      generation.mark(bookmark);
      return true;
    } catch (InputException e) {
      if (waiting.isStopped()) {
        generation.reader.close();
        return false;
      }
      throw e;
    }
  }

  private boolean nextInGeneration() {
    try {
      return generation.next();
    } catch (InputException e) {
      if (!generation.file.isOld() || waiting.isStopped()) {
        throw e;
      }
      warnOfSkippedFile(e);
      return false;
    }
  }

  private void openNextFile() {
    Generation finished = generation;
    LateRows late = finished.file.handOn();
    finished.reader.close();
    headers.remember(finished.reader);
    Generation following;
    try {
      following = betweenRotations(() -> openAfter(finished));
      if (!following.reader.shape().equals(finished.reader.shape())) {
        following.mark(bookmark);
        following.reader.close();
        throw new InputException(path + ": the new file has another layout");
      }
      if (late != null && headers.areThoseOf(following.reader)) {
        following.alsoRead(late);
        late = null;
      }
    } finally {
      closeQuietly(late);
    }
    synchronized (this) {
      firstSkippedEarlier = firstSkipped();
      skippedEarlier += finished.skipped();
      generation = following;
    }
  }

  private static void closeQuietly(@Nullable LateRows late) {
    try {
      if (late != null) {
        late.close();
      }
    } catch (IOException e) {
      // It was only read, so nothing is lost.
    }
  }

  private Generation openAfter(Generation finished) {
    Bookmark end = new Bookmark();
    finished.mark(end);
    File name = rotation.after(end);
    // A file that was replaced by a longer copy of itself, as editors and rsync do, goes on.
    boolean continued =
        name.equals(path)
            && path.equals(rotation.find(end))
            && !end.hasNode(Fingerprint.node(path));
    // The choice of a column rests on a file's first rows, and must not waver with the next file.
    ReadOptions same = options.withQuiet(true).preferring(shape().valueName());
    // A writer does not notice a truncation, and goes on with the line that it was at.
    boolean midLine =
        continued ? end.startsMidLine() : end.isOfCopy() && finished.file.endsMidLine();
    return openOrSkip(
        name, new Generation.Start(continued ? end.records() : 0, midLine, end.isOfCopy()), same);
  }

  @Override
  public Timeline timeline() {
    return this;
  }

  @Override
  public long settle(long stamp) {
    return current().timeline().settle(stamp);
  }

  @Override
  public boolean zoned() {
    return current().timeline().zoned();
  }

  @Override
  public synchronized long skipped() {
    return skippedEarlier + generation.skipped();
  }

  @Override
  public synchronized @Nullable String firstSkipped() {
    if (firstSkippedEarlier != null || generation.skipped() == 0) {
      return firstSkippedEarlier;
    }
    return current().firstSkipped();
  }

  @Override
  public void close() {
    waiting.stop();
    current().close();
  }
}
