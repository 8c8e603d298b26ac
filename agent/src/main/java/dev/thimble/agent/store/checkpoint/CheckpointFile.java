package dev.thimble.agent.store.checkpoint;

import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.store.checkpoint.Checkpoint.Position;
import dev.thimble.agent.store.frame.FrameFormat;
import dev.thimble.agent.store.frame.FrameReader;
import dev.thimble.agent.store.frame.FrameWriter;
import dev.thimble.agent.store.snapshot.SpecCodec;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.files.AtomicFile;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.core.codec.Sections;
import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One stream's checkpoint on disk: a frame for its position, one for each closed window, and one
 * for the open window. What matters most comes first, since damage takes all that follows it.
 */
public final class CheckpointFile {
  static final String SUFFIX = ".checkpoint";
  static final String STALE_SUFFIX = ".stale";

  private static final FrameFormat FORMAT = new FrameFormat("checkpoint", "THMBCKPT");
  private static final int POSITION = 1;
  private static final int CLOSED = 2;
  private static final int OPEN = 3;

  private final Path file;
  private final Path stale;
  private final Path damaged;

  private final boolean writable;

  CheckpointFile(Path folder, String stem, boolean writable) {
    this.writable = writable;
    file = folder.resolve(stem + SUFFIX);
    stale = folder.resolve(stem + STALE_SUFFIX);
    damaged = folder.resolve(stem + ".damaged");
  }

  /** All that can be read of it, or null if there is none. Damage is logged, never thrown. */
  public @Nullable Checkpoint load() {
    boolean current = Files.exists(file);
    Path path = current ? file : stale;
    if (!Files.exists(path)) {
      return null;
    }
    List<Object> parts = new ArrayList<>();
    try (InputStream in = new BufferedInputStream(new FileInputStream(path.toFile()))) {
      FrameReader frames = new FrameReader(FORMAT, in, path.toString());
      for (List<Object> more; (more = frames.next(CheckpointFile::readFrame)) != null; ) {
        parts.addAll(more);
      }
    } catch (IOException e) {
      keepDamaged(path, IoFaults.cannot("read", path, e));
    } catch (InputException e) {
      keepDamaged(path, e);
    }
    Position position = null;
    List<Report> closed = new ArrayList<>();
    SavedWindow open = null;
    for (Object part : parts) {
      if (part instanceof Report report) {
        closed.add(report);
      } else if (part instanceof SavedWindow window) {
        open = window;
      } else if (part instanceof Position known && current && writable) {
        // On a read-only card, an earlier start may have gone on from here with no way to note it.
        position = known;
      }
    }
    return new Checkpoint(position, closed, open);
  }

  /** Replaces the checkpoint durably, or throws an InputException and leaves the old one. */
  public void save(Checkpoint checkpoint) {
    try (AtomicFile out = AtomicFile.createPrivate(file)) {
      FrameWriter frames = new FrameWriter(FORMAT, out.stream());
      Position position = checkpoint.position();
      if (position != null) {
        frames.write(frameOf(POSITION, writePosition(position)));
      }
      for (Report report : checkpoint.closed()) {
        frames.write(frameOf(CLOSED, SpecCodec.writeReport(new ByteWriter(), report)));
      }
      SavedWindow open = checkpoint.open();
      if (open != null) {
        frames.write(frameOf(OPEN, open.write(new ByteWriter())));
      }
      frames.finish();
      out.commit();
      Files.deleteIfExists(stale);
    } catch (IOException e) {
      throw IoFaults.cannot("write", file, e);
    }
  }

  /**
   * Marks that windows were published since it was saved, so its position is no longer true and its
   * open window must not resume. A rename works on a full disk too.
   */
  public void markStale() {
    try {
      if (Files.exists(file)) {
        Files.move(file, stale, StandardCopyOption.ATOMIC_MOVE);
        AtomicFile.syncFolder(file.getParent());
      }
    } catch (IOException e) {
      throw IoFaults.cannot("rename", file, e);
    }
  }

  /** Removes it. */
  public void delete() {
    try {
      Files.deleteIfExists(file);
      Files.deleteIfExists(stale);
    } catch (IOException e) {
      throw IoFaults.cannot("delete", file, e);
    }
  }

  private void keepDamaged(Path path, InputException fault) {
    String copy = "a copy is " + damaged;
    try {
      Files.copy(path, damaged, StandardCopyOption.REPLACE_EXISTING);
    } catch (IOException e) {
      copy = "no copy could be kept";
    }
    Diagnostics.warn(fault.getMessage() + "; going on with what is sound, and " + copy);
  }

  private static ByteWriter writePosition(Position position) {
    ByteWriter out = new ByteWriter().text(position.source());
    for (long word : position.bookmark()) {
      out.word(word);
    }
    return out.count(position.seedTag())
        .block(position.seededBits())
        .optionalText(position.column());
  }

  private static ByteWriter frameOf(int tag, ByteWriter content) {
    return Sections.addRequired(new ByteWriter(), tag, content);
  }

  // Before version 3 a frame was one part, behind its tag.
  private static List<Object> readFrame(ByteReader in) {
    if (in.version() < 3) {
      return List.of(readPart(in.octet(), in));
    }
    Sections sections = new Sections(in);
    List<Object> parts = new ArrayList<>();
    for (int tag = POSITION; tag <= OPEN; tag++) {
      ByteReader content = sections.find(tag);
      if (content != null) {
        parts.add(readPart(tag, content));
      }
    }
    sections.finish();
    return parts;
  }

  private static Object readPart(int tag, ByteReader in) {
    return switch (tag) {
      case POSITION -> {
        String source = in.text();
        long[] bookmark = new long[LiveSource.BOOKMARK_WORDS];
        for (int word = 0; word < bookmark.length; word++) {
          bookmark[word] = in.word();
        }
        yield new Position(
            source, bookmark, in.count(), in.block(), in.version() == 1 ? null : in.optionalText());
      }
      case CLOSED -> SpecCodec.readReport(in);
      case OPEN -> SavedWindow.read(in);
      default -> throw new IllegalArgumentException("a frame is of an unknown kind");
    };
  }
}
