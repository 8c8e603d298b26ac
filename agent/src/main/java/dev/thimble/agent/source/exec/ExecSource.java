package dev.thimble.agent.source.exec;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.Parcels;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.source.FirstRecord;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.source.SourceRequest;
import dev.thimble.agent.source.process.Child;
import dev.thimble.agent.source.process.ErrorLines;
import dev.thimble.agent.source.process.ProgramOutput;
import dev.thimble.agent.source.process.Programs;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.settings.Keys;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A program that is started without a shell, and either keeps running or is run at intervals. */
public final class ExecSource implements LiveSource {
  private static final long LEAST_TIMEOUT = 5_000_000_000L;
  private static final long MOST_TIMEOUT = 60_000_000_000L;

  private static final int CHECK_SECONDS = 5;

  private final List<String> command;
  private final @Nullable Schedule schedule;
  private final Child.Limit limit;
  private final ErrorLog errors;
  private ReadOptions options;
  private volatile @Nullable Child running;

  /** Reads the keys {@code command}, {@code every} and {@code timeout}, and those of all text. */
  public static LiveSource of(SourceRequest request) {
    return new ExecSource(request);
  }

  private ExecSource(SourceRequest request) {
    Keys keys = request.keys();
    command = Programs.command(keys, "[\"rtl_433\", \"-F\", \"json\"]");
    Long every = keys.span("every", false);
    schedule = every == null ? null : new Schedule(every);
    long usual = every == null ? 0 : Math.max(LEAST_TIMEOUT, Math.min(MOST_TIMEOUT, every));
    limit =
        new Child.Limit(
            Objects.requireNonNullElse(keys.span("timeout", false), usual), every == null);
    options = request.textOptions();
    errors = new ErrorLog(command.isEmpty() ? "" : command.get(0), System::nanoTime);
  }

  @Override
  public EventReader open() {
    if (schedule != null) {
      return Traces.openRuns(new Runs(schedule, () -> start(errors)), command.get(0), options);
    }
    Child child = start(errors);
    running = child;
    return events(child, options);
  }

  @Override
  public @Nullable String heard() {
    Child child = running;
    return child == null ? null : child.heard();
  }

  @Override
  public void preferColumn(String name) {
    options = options.preferring(name);
  }

  private Child start(ErrorLines lines) {
    return Child.startGroup(command, limit, lines);
  }

  private EventReader events(ProgramOutput output, ReadOptions how) {
    return output.events(in -> Traces.openLive(in, command.get(0), how));
  }

  @Override
  public @Nullable EventShape shape() {
    return null;
  }

  @Override
  public boolean canWait() {
    return false;
  }

  @Override
  public String check(Consumer<EventShape> admit) {
    // A second rtl_433 would find its receiver taken.
    if (schedule == null && Programs.runsUnderAnotherAgent(command)) {
      return "the running agent runs this program, so it was not started again";
    }
    try (Child child = start(new ErrorLines())) {
      ReadOptions quiet = options.withQuiet(true);
      return schedule == null
          ? FirstRecord.await(() -> events(child, quiet), admit, CHECK_SECONDS)
              .orElseGet(() -> FirstRecord.noneWithin(CHECK_SECONDS) + "; " + child.heard())
          : checkRun(child, quiet, admit);
    }
  }

  private String checkRun(Child child, ReadOptions how, Consumer<EventShape> admit) {
    Iterator<ByteBuffer> output = Stream.ofNullable(Runs.outputOf(child)).iterator();
    Parcels once =
        new Parcels() {
          @Override
          public @Nullable ByteBuffer next() {
            return output.hasNext() ? output.next() : null;
          }

          @Override
          public void close() {}
        };
    try (EventReader reader = Traces.openRuns(once, command.get(0), how)) {
      if (!reader.next()) {
        String skipped = reader.firstSkipped();
        throw new InputException(
            command.get(0) + " gave no reading" + (skipped == null ? "" : "; " + skipped));
      }
      return FirstRecord.inWords(reader, admit);
    }
  }
}
