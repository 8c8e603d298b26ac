package dev.thimble.agent.support.settings;

import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.UsageException;
import dev.thimble.agent.support.files.MarkedText;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import org.tomlj.Toml;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseResult;

/** Reads a configuration file's syntax, however an editor saved it. */
public final class TomlFile {
  private static final int MAX_BYTES = 1 << 20;

  private TomlFile() {}

  /** The top-level keys. A file that cannot be read or parsed is a UsageException. */
  public static Keys read(Path file) {
    byte[] bytes;
    try (InputStream in = new FileInputStream(file.toFile())) {
      bytes = in.readNBytes(MAX_BYTES + 1);
    } catch (IOException e) {
      throw new UsageException(file + ": cannot read: " + IoFaults.reason(e), e);
    }
    if (bytes.length > MAX_BYTES) {
      throw new UsageException(file + ": over 1 MiB, so it is no configuration");
    }
    return parse(MarkedText.decode(bytes), file.toString());
  }

  /** The top-level keys of text that errors call {@code name}. */
  public static Keys parse(String text, String name) {
    Faults faults = new Faults(name);
    TomlParseResult toml;
    try {
      toml = Toml.parse(text.replace("\r\n", "\n").replace('\r', '\n'));
    } catch (StackOverflowError e) {
      throw new UsageException(name + ": its brackets are nested too deeply", e);
    }
    for (TomlParseError error : toml.errors()) {
      faults.add(
          error.position().line(),
          "column " + error.position().column() + ": " + error.getMessage());
    }
    faults.throwIfAny();
    return new Keys(toml, 1, faults);
  }
}
