package dev.thimble.agent.source;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.signal.BlockReader;
import dev.thimble.agent.format.text.Description;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Printable;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Checks a source of records, which may well be silent for now. */
public final class FirstRecord {
  private static final int USUAL_SECONDS = 2;

  private FirstRecord() {}

  /** Opens a reader and says what its first event is, or that none came in time. */
  public static String describe(Supplier<EventReader> source, Consumer<EventShape> admit) {
    return await(source, admit, USUAL_SECONDS).orElse(noneWithin(USUAL_SECONDS));
  }

  /** Opens a reader and says what its first event is, unless the time is over first. */
  public static Optional<String> await(
      Supplier<EventReader> source, Consumer<EventShape> admit, int seconds) {
    FutureTask<String> task = new FutureTask<>(() -> read(source, admit));
    Thread thread = new Thread(task, "check");
    thread.setDaemon(true);
    thread.start();
    try {
      return Optional.of(task.get(seconds, TimeUnit.SECONDS));
    } catch (TimeoutException e) {
      return Optional.empty();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException fault ? fault : new IllegalStateException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InputException("the check was stopped", e);
    } finally {
      task.cancel(true);
    }
  }

  /** Says what a device's signal is, and its first block. Closes it if none comes in time. */
  public static String ofBlocks(BlockReader blocks, Consumer<EventShape> admit) {
    admit.accept(blocks.shape());
    CompletableFuture.delayedExecutor(USUAL_SECONDS, TimeUnit.SECONDS, Runnable::run)
        .execute(blocks::close);
    if (blocks.next()) {
      return blocks.inWords() + "; " + inWords(blocks, admit);
    }
    String lost = blocks.dropped() > 0 ? ", as frames are being lost" : "";
    return blocks.inWords() + "; no block within " + USUAL_SECONDS + " s" + lost;
  }

  /** What a check says when the time is over. */
  public static String noneWithin(int seconds) {
    return "no record within " + seconds + " s";
  }

  /**
   * The reader's current event in words, if {@code admit} takes its shape. Further lines say how a
   * text is read.
   */
  public static String inWords(EventReader reader, Consumer<EventShape> admit) {
    admit.accept(reader.shape());
    String number = reader.isWhole() ? "" + reader.wholeValue() : "" + reader.value();
    return Printable.of(reader.shape().valueName())
        + " "
        + number
        + Description.linesOf(reader).stream()
            .map(line -> "\n" + line)
            .collect(Collectors.joining());
  }

  private static String read(Supplier<EventReader> source, Consumer<EventShape> admit) {
    try (EventReader reader = source.get()) {
      if (!reader.next()) {
        String skipped = reader.firstSkipped();
        return skipped == null ? "no records yet" : "no usable record yet; " + skipped;
      }
      return inWords(reader, admit);
    }
  }
}
