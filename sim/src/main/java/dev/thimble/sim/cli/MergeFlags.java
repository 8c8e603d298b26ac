package dev.thimble.sim.cli;

import dev.thimble.agent.cli.Count;
import dev.thimble.agent.cli.SettingFlags;
import dev.thimble.agent.summary.Questions;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.window.SampleSettings;
import dev.thimble.agent.window.SampleSpec;
import dev.thimble.sim.fleet.Grouping;
import dev.thimble.sim.fleet.MergeAnswers;
import dev.thimble.sim.fleet.Selection;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that say which windows to merge and what to ask of them, as a picocli mixin. */
public final class MergeFlags {
  @Option(
      names = "--size",
      paramLabel = "K",
      converter = Count.class,
      description = "Items to keep. Default: as many as is fair, up to 1024 or the largest input.")
  private @Nullable Long size;

  @Mixin private final SettingFlags questions = new SettingFlags(Questions.SETTINGS);

  @Option(
      names = "--by",
      paramLabel = "stream|device|SPAN",
      split = ",",
      description = "One result for each stream, device or span of time, such as stream,1h.")
  private List<String> by = new ArrayList<>();

  @Option(names = "--stream", paramLabel = "NAME", description = "Only this stream. May repeat.")
  private List<String> streams = new ArrayList<>();

  @Option(names = "--device", paramLabel = "NAME", description = "Only this device. May repeat.")
  private List<String> devices = new ArrayList<>();

  /** Which windows are wanted. */
  public Selection selection() {
    return new Selection(List.copyOf(streams), List.copyOf(devices));
  }

  /** Which of them belong together. */
  public Grouping grouping() {
    return Grouping.parse(by);
  }

  /** What is asked of each result. A bad value is a {@code UsageException}. */
  public MergeAnswers answers(Consumer<String> warn) {
    Settings settings = questions.settings().with(SampleSettings.SIZE, size);
    return new MergeAnswers(SampleSpec.of(settings), size != null, warn);
  }
}
