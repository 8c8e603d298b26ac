package dev.thimble.agent.run.check;

import dev.thimble.agent.config.Config;
import dev.thimble.agent.config.OutputConfig;
import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.entropy.Entropy;
import dev.thimble.agent.entropy.EntropyChoice;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.store.checkpoint.StateFolder;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.UsageException;
import dev.thimble.agent.support.files.Writable;
import dev.thimble.core.random.BitSource;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Tries every part of a configuration once, all at the same time, and changes nothing. */
public final class ConfigCheck {
  private static final int PATIENCE_SECONDS = 15;
  // Two whole windows of the adaptive proportion test.
  private static final int TEST_BYTES = 1024;

  private final List<Trial> trials = new ArrayList<>();

  /**
   * What one try found.
   *
   * @param part {@code stream}, {@code entropy}, {@code state}, {@code output}, {@code bytes} or
   *     {@code memory}
   * @param name which of them
   * @param ok whether it works
   * @param detail what was read, or how to fix it
   * @param layout how a stream's text is read, line by line
   * @param forecast the bytes a day, where they are known
   */
  public record Finding(
      String part,
      String name,
      boolean ok,
      String detail,
      List<String> layout,
      @Nullable Forecast forecast) {}

  private record Trial(String part, String name, FutureTask<String> task) {}

  private ConfigCheck() {}

  /** A finding for each part. */
  public static List<Finding> of(Config config) throws InterruptedException {
    String shortfall = HeapNeed.shortfall(config);
    ConfigCheck checkup = new ConfigCheck();
    Set<EntropyChoice> entropies = new LinkedHashSet<>();
    for (StreamConfig stream : config.streams()) {
      checkup.start("stream", stream.name(), () -> checkStream(stream));
      entropies.add(stream.entropy());
    }
    for (EntropyChoice choice : entropies) {
      checkup.start(
          "entropy", choice.seed() == null ? choice.name() : "seed", () -> checkEntropy(choice));
    }
    Path state = config.state();
    if (state != null) {
      checkup.start("state", state.toString(), () -> checkState(state));
    }
    for (OutputConfig output : config.outputs()) {
      checkup.start("output", output.name(), () -> output.plan().check(config.device()));
    }
    List<Finding> findings = checkup.collect();
    if (shortfall != null) {
      findings.add(new Finding("memory", "heap", false, shortfall, List.of(), null));
    } else {
      findings.addAll(BytesCheck.of(config));
    }
    return findings;
  }

  private void start(String part, String name, Callable<String> test) {
    FutureTask<String> task = new FutureTask<>(test);
    Thread thread = new Thread(task, "check");
    thread.setDaemon(true);
    thread.start();
    trials.add(new Trial(part, name, task));
  }

  private List<Finding> collect() throws InterruptedException {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
    List<Finding> findings = new ArrayList<>();
    for (Trial trial : trials) {
      boolean ok = false;
      String detail;
      try {
        detail = trial.task().get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
        ok = true;
      } catch (TimeoutException e) {
        detail = "no answer within " + PATIENCE_SECONDS + " s";
      } catch (ExecutionException e) {
        if (!(e.getCause() instanceof InputException || e.getCause() instanceof UsageException)) {
          throw new IllegalStateException(e);
        }
        detail = String.valueOf(e.getCause().getMessage());
      }
      List<String> lines = List.of(detail.split("\n", ok ? -1 : 1));
      findings.add(
          new Finding(
              trial.part(), trial.name(), ok, lines.get(0), lines.subList(1, lines.size()), null));
    }
    return findings;
  }

  private static String checkStream(StreamConfig stream) {
    Path recording = stream.recording();
    if (recording != null) {
      Writable.requireFile(recording);
    }
    AtomicReference<@Nullable EventShape> found = new AtomicReference<>(stream.likelyShape());
    String heard =
        stream
            .source()
            .check(
                shape -> {
                  stream.requireFit(shape);
                  found.set(shape);
                });
    EventShape shape = found.get();
    long attached = shape == null ? 0 : stream.spec().attachedBytes(shape);
    return attached == 0
        ? heard
        : heard.replaceFirst(
            "(?m)$", "; attached records take " + Formatting.grouped(attached) + " bytes");
  }

  private static String checkState(Path folder) {
    String fault = Writable.cardFault(folder);
    if (fault != null) {
      throw new InputException(fault + "; the agent would run, with no checkpoints and no spool");
    }
    if (!Files.isWritable(folder) && StateFolder.isHeldByOwner(folder)) {
      return "in use by the running agent";
    }
    Writable.requireFolder(folder);
    return "can be written";
  }

  private static String checkEntropy(EntropyChoice choice) {
    if (choice.seed() != null) {
      return "repeatable, so not for a fleet: boards with one seed keep the same positions";
    }
    if (!choice.name().equals("auto")) {
      return draw(choice.name());
    }
    try {
      return draw("hwrng");
    } catch (InputException e) {
      return draw("os") + " and will be used; " + e.getMessage();
    }
  }

  private static String draw(String name) {
    try (Entropy entropy = Entropy.open(name)) {
      BitSource bits = entropy.newStream().bits();
      boolean hardware = name.equals("hwrng");
      for (int i = hardware ? TEST_BYTES : 1; i > 0; i--) {
        bits.nextBits(Byte.SIZE);
      }
      if (hardware) {
        return Entropy.DEVICE + " passed its health tests on " + TEST_BYTES + " bytes";
      }
      return name.equals("os") ? "the OS's generator works" : "can be read";
    }
  }
}
