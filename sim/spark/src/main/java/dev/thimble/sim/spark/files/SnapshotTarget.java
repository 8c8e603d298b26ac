package dev.thimble.sim.spark.files;

import dev.thimble.agent.store.frame.FrameWriter;
import dev.thimble.agent.store.snapshot.Snapshots;
import dev.thimble.agent.store.snapshot.SummaryCodec;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.WindowIds;
import dev.thimble.agent.support.Printable;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.UsageException;
import dev.thimble.core.codec.ByteWriter;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.net.URI;
import java.util.Iterator;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * Where results are saved. A task writes them, since they list every window's id, which the driver
 * must not hold. Each attempt has its own draft, and the driver puts the one that ended in place.
 *
 * @param name what messages call the file
 * @param uri where it will be
 * @param drafts a hidden folder beside it
 */
public record SnapshotTarget(String name, URI uri, URI drafts) implements Serializable {
  /** Checks that the file can be written and is none of the inputs. */
  public static SnapshotTarget prepare(String name, Listing inputs, Configuration hadoop) {
    if (name.isEmpty() || name.equals("-")) {
      throw new SettingException("snapshot", "needs a file");
    }
    try {
      Path path = Storage.pathOf(name, hadoop);
      File local = Storage.localFile(path);
      path = local == null ? path : new Path(local.getCanonicalFile().toURI());
      FileSystem system = Storage.of(path, hadoop);
      FileStatus old = Storage.find(system, path);
      if (old != null && !Storage.isRegular(old)) {
        throw new IOException("it is a folder, a pipe or a device");
      }
      if (old != null && inputs.holds(path)) {
        throw new UsageException(Printable.of(name + ": will not write over an input"));
      }
      Path drafts = new Path(path.getParent(), ".thimble-" + new WindowIds().next());
      if (!system.mkdirs(drafts)) {
        throw new IOException("nothing can be made in its folder");
      }
      return new SnapshotTarget(name, path.toUri(), drafts.toUri());
    } catch (IOException e) {
      throw Storage.cannot("write", name, e);
    }
  }

  /** Writes a draft, and returns its name. */
  public String write(Iterator<Summary> results, Configuration hadoop) {
    WindowIds ids = new WindowIds();
    Path draft = new Path(new Path(drafts), new WindowIds().next());
    try (OutputStream out = Storage.of(draft, hadoop).create(draft, false)) {
      FrameWriter frames = new FrameWriter(Snapshots.FORMAT, out);
      while (results.hasNext()) {
        Summary result = results.next();
        Summary named = result.withLabel(result.label().withId(ids.next()));
        frames.write(SummaryCodec.write(new ByteWriter(), named, false));
      }
      frames.finish();
    } catch (IOException e) {
      throw new StorageFailure("write", name, e);
    }
    return draft.getName();
  }

  /** Puts a draft in place. */
  public void commit(String draft, Configuration hadoop) {
    Path from = new Path(new Path(drafts), draft);
    Path to = new Path(uri);
    try {
      FileSystem system = Storage.of(to, hadoop);
      if (Storage.find(system, from) == null) {
        throw new IOException("the driver and the executors do not share its folder");
      }
      // Only some file systems rename over a file.
      if (!system.rename(from, to) && !(system.delete(to, false) && system.rename(from, to))) {
        throw new IOException("it cannot be replaced");
      }
    } catch (IOException e) {
      throw Storage.cannot("write", name, e);
    }
  }

  /** Removes the drafts. */
  public void cleanUp(Configuration hadoop) {
    Path folder = new Path(drafts);
    try {
      Storage.of(folder, hadoop).delete(folder, true);
    } catch (IOException e) {
      throw Storage.cannot("remove", folder.toString(), e);
    }
  }
}
