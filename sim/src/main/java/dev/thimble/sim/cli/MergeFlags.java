package dev.thimble.sim.cli;

import dev.thimble.agent.cli.SettingFlags;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.summary.json.Payload;
import dev.thimble.agent.support.settings.Numbers;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.window.spec.SampleSettings;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.sim.fleet.Grouping;
import dev.thimble.sim.fleet.MergeAnswers;
import dev.thimble.sim.fleet.Selection;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that say which windows to merge and what to ask of them, as a picocli mixin. */
public final class MergeFlags {
  private static final Setting<Long> SIZE =
      Setting.of(
          "size",
          "K",
          "Items to keep. Default: as many as is fair, up to 1024 or the largest input.",
          Numbers::whole);

  private static final Setting<Boolean> SAME_COLUMN =
      Setting.toggle(
          "same_column",
          "Merge windows whose columns have different names, such as temp and temp_c.");

  @Mixin
  private final SettingFlags questions =
      new SettingFlags(
          Settings.concat(
              List.of(SIZE), Questions.SETTINGS, List.of(SAME_COLUMN, Payload.SETTING)));

  @Option(
      names = "--by",
      paramLabel = "stream|device|column|key|SPAN",
      split = ",",
      description =
          "One result for each of these, such as stream,key,1h. The columns of one reader are always kept apart.")
  private List<String> by = new ArrayList<>();

  @Mixin private final SelectionFlags selection = new SelectionFlags();

  /** Which windows are wanted. */
  public Selection selection() {
    return selection.selection();
  }

  /** How much of each result its JSON holds. */
  public Payload payload() {
    return questions.settings().get(Payload.SETTING, Payload.FULL);
  }

  /** Which of them belong together. */
  public Grouping grouping() {
    return Grouping.parse(by, questions.settings().get(SAME_COLUMN, false));
  }

  /** What is asked of each result. A bad value is a {@code UsageException}. */
  public MergeAnswers answers(Consumer<String> warn) {
    Long size = questions.get(SIZE);
    Settings settings = questions.settings().with(SIZE, null).with(SampleSettings.SIZE, size);
    return new MergeAnswers(SampleSpec.of(settings), size != null, warn);
  }
}
