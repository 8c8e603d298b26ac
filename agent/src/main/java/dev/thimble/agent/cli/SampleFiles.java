package dev.thimble.agent.cli;

import dev.thimble.agent.entropy.StreamEntropy;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.RecordWriter;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.store.snapshot.Snapshots;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.support.UsageException;
import dev.thimble.agent.support.files.AtomicFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * The files that {@code sample} writes beside its result. None appears unless the run ends well.
 */
final class SampleFiles implements AutoCloseable {
  private final List<Path> inUse;
  private @Nullable AtomicFile bits;
  private @Nullable Snapshots snapshot;

  private @Nullable AtomicFile records;
  private @Nullable GZIPOutputStream compressed;
  private @Nullable RecordWriter recordWriter;
  private boolean numbered;

  SampleFiles(List<Path> inputs) {
    inUse = new ArrayList<>(inputs);
  }

  StreamEntropy recordEntropy(Path path, StreamEntropy entropy) {
    AtomicFile file = AtomicFile.create(path, claim("--record-entropy", path));
    bits = file;
    return entropy.recordedBy(
        next -> {
          try {
            file.stream().write(next);
          } catch (IOException e) {
            throw file.failure(e);
          }
        });
  }

  Snapshots keepSnapshot(Path path) {
    snapshot = new Snapshots(path, claim("--snapshot", path));
    return snapshot;
  }

  /** Returns the reader to sample from. */
  EventReader keepRecords(Path path, EventReader reader, boolean severalResults) {
    AtomicFile file = AtomicFile.create(path, claim("--out", path));
    records = file;
    try {
      compressed = path.toString().endsWith(".gz") ? new GZIPOutputStream(file.stream()) : null;
    } catch (IOException e) {
      throw file.failure(e);
    }
    recordWriter = reader.newWriter(compressed == null ? file.stream() : compressed);
    numbered = severalResults;
    return numbered ? new NumberedRecords(reader) : reader;
  }

  void addRecords(List<Summary> results) {
    if (records == null || recordWriter == null) {
      return;
    }
    Items items = results.get(0).items();
    try {
      if (numbered) {
        NumberedRecords.write(results, recordWriter);
        return;
      }
      for (int item = 0; item < items.size(); item++) {
        recordWriter.write(items.record(item), 0, items.record(item).length);
      }
    } catch (IOException e) {
      throw records.failure(e);
    }
  }

  void commit() {
    if (records != null && recordWriter != null) {
      try {
        recordWriter.finish();
        if (compressed != null) {
          compressed.finish();
        }
      } catch (IOException e) {
        throw records.failure(e);
      }
      records.commit();
    }
    if (snapshot != null) {
      snapshot.commit();
    }
    if (bits != null) {
      bits.commit();
    }
  }

  @Override
  public void close() {
    if (records != null) {
      records.close();
    }
    if (snapshot != null) {
      snapshot.close();
    }
    if (bits != null) {
      bits.close();
    }
  }

  // Returns the files that this one must not replace.
  private Path[] claim(String flag, Path path) {
    if (path.toString().equals("-")) {
      throw new UsageException(flag + ": needs a file, since standard output carries the result");
    }
    Path[] others = inUse.toArray(new Path[0]);
    inUse.add(path);
    return others;
  }
}
