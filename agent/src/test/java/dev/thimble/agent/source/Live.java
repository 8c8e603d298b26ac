package dev.thimble.agent.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.config.SourceCatalog;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.source.sensor.PolledReader;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.settings.Keys;
import dev.thimble.agent.support.settings.TomlFile;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** What the tests of live sources share. */
public final class Live {
  /** In nanoseconds. */
  public static final long MILLISECOND = 1_000_000;

  private Live() {}

  /** A sensor under a made-up sysfs tree, read every millisecond. */
  public static LiveSource sensor(String source, Path sysfs) {
    return source(source, "every = '1ms'", sysfs);
  }

  /** A source with these keys, as lines of TOML. */
  public static LiveSource source(String source, String toml) {
    return source(source, toml, Path.of("/sys"));
  }

  /** The same under a made-up sysfs tree. */
  public static LiveSource source(String source, String toml, Path sysfs) {
    Keys keys = TomlFile.parse(toml, "test.toml");
    LiveSource made = SourceCatalog.of(new SourceRequest(source, keys, sysfs));
    keys.refuseOthers();
    keys.throwFaults();
    return made;
  }

  /**
   * The values of the next events. A polled sensor is asked again when it fails, as by the agent.
   */
  public static List<Double> take(EventReader reader, int count) {
    List<Double> values = new ArrayList<>();
    while (values.size() < count) {
      try {
        assertThat(reader.next()).isTrue();
        values.add(reader.value());
      } catch (InputException e) {
        if (!(reader instanceof PolledReader)) {
          throw e;
        }
        assertThat(Thread.currentThread().isInterrupted()).as("timed out after " + e).isFalse();
        LockSupport.parkNanos(MILLISECOND);
      }
    }
    return values;
  }

  /** What a source's check says, for a stream that takes any events. */
  public static String check(LiveSource source) {
    return source.check(shape -> {});
  }

  /** The value of a source's first event. */
  public static double first(LiveSource source) {
    try (EventReader reader = source.open()) {
      return take(reader, 1).get(0);
    }
  }

  /** Does something that may wait, on a thread of its own. */
  public static <T> CompletableFuture<T> meanwhile(Supplier<T> work) {
    return CompletableFuture.supplyAsync(
        work,
        task -> {
          Thread thread = new Thread(task);
          thread.setDaemon(true);
          thread.start();
        });
  }

  /** Waits for a condition; the test's own timeout ends a wait in vain. */
  public static void await(BooleanSupplier condition) {
    while (!condition.getAsBoolean()) {
      assertThat(Thread.currentThread().isInterrupted()).as("timed out").isFalse();
      LockSupport.parkNanos(2 * MILLISECOND);
    }
  }

  /** Writes a file, and the folders above it. */
  public static Path write(Path file, String text) {
    try {
      Files.createDirectories(file.getParent());
      return Files.writeString(file, text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The lines that are logged while something runs. */
  public static List<String> logOf(Runnable work) {
    PrintStream before = System.err;
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    System.setErr(new PrintStream(log, true, UTF_8));
    try {
      work.run();
    } finally {
      System.setErr(before);
    }
    return log.toString(UTF_8).lines().toList();
  }
}
