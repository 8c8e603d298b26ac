package dev.thimble.agent.store.spool;

import dev.thimble.agent.store.frame.FrameFormat;
import dev.thimble.agent.store.frame.FrameReader;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.files.AtomicFile;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** A {@link Ledger} on disk. One that could not be kept up to date is renamed {@code .stale}. */
public final class LedgerFile {
  private static final FrameFormat FORMAT = new FrameFormat("ledger", "THMBLDGR");

  private final Path file;
  private final Path stale;

  public LedgerFile(Path state, String output) {
    file = state.resolve(output + ".ledger");
    stale = state.resolve(output + ".ledger.stale");
  }

  /** Whether an earlier run left one. */
  public boolean exists() {
    return Files.exists(file) || Files.exists(stale);
  }

  /** Whether the last run noted all that it spent. */
  public boolean isCurrent() {
    return Files.exists(file);
  }

  /** Reads one that exists, or throws an InputException. */
  public Ledger load() {
    Path path = isCurrent() ? file : stale;
    try (InputStream in = new BufferedInputStream(Files.newInputStream(path))) {
      Ledger ledger = new FrameReader(FORMAT, in, path.toString()).next(Ledger::read);
      if (ledger == null) {
        throw new InputException(path + ": the ledger is empty");
      }
      return ledger;
    } catch (IOException e) {
      throw IoFaults.cannot("read", path, e);
    }
  }

  /** Replaces it durably, or marks the old one stale and throws an InputException. */
  public void save(Ledger ledger) {
    try (AtomicFile out = AtomicFile.createPrivate(file)) {
      out.stream().write(FORMAT.fileOf(ledger.write()));
      out.commit();
      Files.deleteIfExists(stale);
    } catch (IOException e) {
      throw markStale(IoFaults.cannot("write", file, e));
    } catch (InputException e) {
      throw markStale(e);
    }
  }

  /** Removes it, and says whether it could. */
  public boolean delete() {
    return file.toFile().delete();
  }

  // A rename works on a full disk too.
  private InputException markStale(InputException cause) {
    if (file.toFile().renameTo(stale.toFile())) {
      AtomicFile.syncFolder(file.getParent());
    }
    return cause;
  }
}
