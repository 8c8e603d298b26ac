package dev.thimble.sim.spark.read;

import dev.thimble.agent.summary.Summary;
import dev.thimble.sim.fleet.Grouping;
import dev.thimble.sim.spark.tree.Diagnostic;
import dev.thimble.sim.spark.tree.PackedWindow;
import dev.thimble.sim.spark.tree.TaskOutput;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.Iterator;
import java.util.NoSuchElementException;

/**
 * One file's entries, kept in a temporary file. The readers push windows and Spark pulls them, and
 * a year's windows need not fit in memory.
 */
public final class OutputBuffer {
  private final int file;
  private final FileChannel channel;
  private final ObjectOutputStream out;
  private long count;

  OutputBuffer(int file) throws IOException {
    this.file = file;
    channel =
        FileChannel.open(
            Files.createTempFile("thimble-", ".spool"),
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE);
    out = new ObjectOutputStream(new BufferedOutputStream(Channels.newOutputStream(channel)));
  }

  void window(Grouping.Key group, String place, Summary window) {
    add(PackedWindow.of(group, TaskOutput.positionOf(file, count), place, window));
  }

  void note(Diagnostic.Kind kind, String text) {
    add(new Diagnostic(kind, TaskOutput.positionOf(file, count), text));
  }

  void discard() throws IOException {
    channel.close();
  }

  /** Gives the entries back, and frees the file after the last. */
  Iterator<TaskOutput> replay() throws IOException {
    out.flush();
    ObjectInputStream in =
        new ObjectInputStream(
            new BufferedInputStream(Channels.newInputStream(channel.position(0))));
    if (count == 0) {
      in.close();
    }
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return count > 0;
      }

      @Override
      public TaskOutput next() {
        if (count == 0) {
          throw new NoSuchElementException();
        }
        try {
          TaskOutput entry = (TaskOutput) in.readObject();
          if (--count == 0) {
            in.close();
          }
          return entry;
        } catch (IOException | ClassNotFoundException e) {
          throw new IllegalStateException("cannot read a temporary file: " + e.getMessage(), e);
        }
      }
    };
  }

  private void add(TaskOutput entry) {
    try {
      out.writeObject(entry);
      out.reset();
      count++;
    } catch (IOException e) {
      throw new UncheckedIOException("cannot write a temporary file: " + e.getMessage(), e);
    }
  }
}
