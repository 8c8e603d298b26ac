package dev.thimble.agent.source;

import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.support.settings.Keys;
import java.nio.file.Path;

/**
 * What a stream asks of its source. The source reads its own keys; any that it leaves are refused.
 *
 * @param source the {@code source} key, such as {@code w1:28-0316a2794dff}
 * @param keys the stream's table
 * @param sysfs the folder that stands for {@code /sys}
 * @param needsTimes whether its windows or rates go by the records' own times
 */
public record SourceRequest(String source, Keys keys, Path sysfs, boolean needsTimes) {
  /** For a stream that does not depend on its records' times. */
  public SourceRequest(String source, Keys keys, Path sysfs) {
    this(source, keys, sysfs, false);
  }

  /** What stands before the colon. */
  public String kind() {
    return source.indexOf(':') < 0 ? source : source.substring(0, source.indexOf(':'));
  }

  /** What stands after it. */
  public String address() {
    return source.substring(Math.min(source.length(), kind().length() + 1));
  }

  /** Reads the keys that every source of text has. */
  public ReadOptions textOptions() {
    return ReadOptions.of(keys.settings(ReadOptions.SETTINGS)).withNeedsTimes(needsTimes);
  }
}
