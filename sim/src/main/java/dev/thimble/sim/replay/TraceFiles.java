package dev.thimble.sim.replay;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.InputException;
import java.io.File;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/** The inputs of a replay, which are read in order as one trace. */
public final class TraceFiles implements AutoCloseable {
  private final List<String> inputs;
  private final Map<String, TraceFile> files = new LinkedHashMap<>();

  private TraceFiles(List<String> inputs) {
    this.inputs = inputs;
  }

  /** Opens files, pipes, and standard input for {@code -}. */
  public static TraceFiles open(List<String> inputs) {
    Traces.requireStdinOnce(inputs);
    TraceFiles trace = new TraceFiles(inputs);
    try {
      inputs.forEach(input -> trace.files.computeIfAbsent(input, TraceFile::open));
    } catch (RuntimeException e) {
      trace.close();
      throw e;
    }
    return trace;
  }

  /** What messages call it. */
  public String name() {
    return fileOf(inputs.get(0)).name() + others();
  }

  /** The same without folders, for a page that gets passed on. */
  public String title() {
    return new File(fileOf(inputs.get(0)).name()).getName() + others();
  }

  /** Whether the inputs are what a stream's {@code record} key saved. A mix is refused. */
  public boolean isRecording() {
    List<TraceFile> recordings = files.values().stream().filter(TraceFile::isRecording).toList();
    if (!recordings.isEmpty() && recordings.size() < files.size()) {
      throw new InputException(
          recordings.get(0).name() + ": it is a recording, unlike other inputs; replay them apart");
    }
    return !recordings.isEmpty();
  }

  /** Hands over the windows of the recordings, as their devices published them. */
  public void play(Consumer<Report> sink) {
    inputs.forEach(input -> fileOf(input).play(sink));
  }

  /** Their size together. */
  public long bytes() {
    return inputs.stream().mapToLong(input -> fileOf(input).bytes()).sum();
  }

  /** Starts a pass, which ends any other. */
  EventReader read(ReadOptions options, StepProgress stage) {
    return Traces.open(inputs, input -> stage.watch(fileOf(input).read()), options);
  }

  /** What its events carry when it is read this way. Only its start is read. */
  EventShape shape(ReadOptions options) {
    try (StepProgress stage = new StepProgress("Reading", 0);
        EventReader reader = read(options.withQuiet(true), stage)) {
      return reader.shape();
    }
  }

  @Override
  public void close() {
    files.values().forEach(TraceFile::close);
  }

  private TraceFile fileOf(String input) {
    return Objects.requireNonNull(files.get(input));
  }

  private String others() {
    return inputs.size() > 1 ? " and " + (inputs.size() - 1) + " more" : "";
  }
}
