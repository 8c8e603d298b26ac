package dev.thimble.agent.store.snapshot;

import dev.thimble.agent.store.frame.FrameFormat;
import dev.thimble.agent.store.frame.FrameWriter;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.fit.ResultForm;
import dev.thimble.agent.support.files.AtomicFile;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.core.codec.SnapshotLayout;
import java.io.IOException;
import java.nio.file.Path;

/** Writes a snapshot: closed windows in mergeable form, one a frame. It appears only on commit. */
public final class Snapshots implements AutoCloseable {
  /** Read one with a {@link FrameReader} and {@link SummaryCodec#read}. */
  public static final FrameFormat FORMAT = new FrameFormat("snapshot", SnapshotLayout.MAGIC);

  /** One result as a snapshot of its own, which is what MQTT calls {@code compact}. */
  public static final ResultForm FORM = new SnapshotForm();

  private final AtomicFile file;
  private final FrameWriter frames;
  // The last frame ends the file, so each is held back until another comes.
  private ByteWriter held = new ByteWriter();

  /** Starts the file, unless it is one of {@code inputs}. */
  public Snapshots(Path path, Path... inputs) {
    file = AtomicFile.create(path, inputs);
    try {
      frames = new FrameWriter(FORMAT, file.stream());
    } catch (IOException e) {
      throw file.failure(e);
    }
  }

  /** A whole snapshot of one window, without its whole rows or packets. */
  public static byte[] bytesOf(Summary summary) {
    return FORMAT.fileOf(SummaryCodec.write(new ByteWriter(), summary, false));
  }

  /** Adds a window, without its whole rows or packets. */
  public void add(Summary summary) {
    try {
      if (held.length() > 0) {
        frames.write(held);
      }
      held = SummaryCodec.write(new ByteWriter(), summary, false);
    } catch (IOException e) {
      throw file.failure(e);
    }
  }

  /** Ends the file and puts it in place. */
  public void commit() {
    try {
      frames.finish(held);
    } catch (IOException e) {
      throw file.failure(e);
    }
    file.commit();
  }

  @Override
  public void close() {
    file.close();
  }
}
