package dev.thimble.agent.source.file;

import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.source.FirstRecord;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.source.PipeSource;
import dev.thimble.agent.source.SourceRequest;
import dev.thimble.agent.source.process.DeviceFile;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.UsageException;
import java.io.File;
import java.io.IOException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A file that is read from its start and then followed, across rotation and restarts. */
public final class FileSource implements LiveSource {
  private static final int CAPTURE_HEADER = 8;

  private final File path;
  private ReadOptions options;
  private final Bookmark bookmark = new Bookmark();

  /** The file that a stream asks for. */
  public static LiveSource of(SourceRequest request) {
    return new FileSource(new File(request.address()), request.textOptions());
  }

  /** Follows {@code path}, which need not exist yet. */
  public FileSource(File path, ReadOptions options) {
    this.path = path;
    this.options = options;
  }

  @Override
  public EventReader open() {
    if (!path.exists()) {
      Diagnostics.warn(path + ": no such file yet; waiting for it");
    }
    return open(options, bookmark);
  }

  private EventReader open(ReadOptions how, Bookmark from) {
    try {
      Waiting waiting = new Waiting();
      boolean unfinished = new Rotation(path).find(from) != null;
      while (!unfinished && !path.exists()) {
        waiting.pause();
      }
      // A serial port or a named pipe has no past to resume in.
      if (DeviceFile.isOne(path)) {
        return new DeviceFile(path, 0)
            .events(in -> Traces.openLive(in, path.getPath(), how.joinedMidLine()));
      }
      if (path.exists() && !path.isFile()) {
        return new PipeSource(new SpecialFile(path), path.getPath(), how).open();
      }
    } catch (IOException e) {
      throw IoFaults.cannot("read", path, e);
    }
    return new FollowingReader(path, how, from);
  }

  @Override
  public @Nullable EventShape shape() {
    return null;
  }

  @Override
  public boolean mayHavePackets() {
    if (!path.isFile() || path.length() < CAPTURE_HEADER) {
      return true;
    }
    try (EventReader reader = Traces.open(path.getPath(), options.withQuiet(true))) {
      return reader.shape().kind() == EventKind.PACKETS;
    } catch (InputException | UsageException e) {
      return true;
    }
  }

  @Override
  public String check(Consumer<EventShape> admit) {
    if (!path.exists()) {
      throw new InputException(
          path.getAbsolutePath() + ": no such file; run would wait for it to appear");
    }
    if (!path.canRead()) {
      throw new InputException(path + ": permission denied for " + System.getProperty("user.name"));
    }
    if (DeviceFile.isOne(path) && DeviceFile.isReadByAnotherAgent(path)) {
      return DeviceFile.LEFT_ALONE;
    }
    return FirstRecord.describe(() -> open(options.withQuiet(true), new Bookmark()), admit);
  }

  @Override
  public void preferColumn(String name) {
    options = options.preferring(name);
  }

  @Override
  public void bookmark(long[] into) {
    bookmark.store(into);
  }

  @Override
  public void resume(long[] words) {
    bookmark.load(words);
  }

  @Override
  public void resumeAtEnd() {
    Diagnostics.warn(
        path + ": the place in it is lost, so the rows that it has now are passed over");
    long fingerprint = Fingerprint.of(path);
    bookmark.set(fingerprint, Fingerprint.node(path), fingerprint == 0 ? 0 : Bookmark.ALL);
  }
}
