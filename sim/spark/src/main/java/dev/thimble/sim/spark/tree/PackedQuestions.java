package dev.thimble.sim.spark.tree;

import dev.thimble.agent.query.Questions;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import java.io.Serializable;
import java.util.List;

/**
 * Questions in a form that travels to the executors. A key file travels by its name alone.
 *
 * @param texts those of each of {@link Questions#SETTINGS}
 */
public record PackedQuestions(List<List<String>> texts) implements Serializable {
  /** Packs them. */
  public static PackedQuestions of(Questions asked) {
    Settings settings = asked.settings();
    return new PackedQuestions(Questions.SETTINGS.stream().map(settings::texts).toList());
  }

  /** Unpacks them. */
  public Questions questions() {
    Settings settings = Settings.NONE;
    for (Setting<?> setting : Questions.SETTINGS) {
      settings = settings.withAll(setting, texts.get(Questions.SETTINGS.indexOf(setting)));
    }
    return Questions.of(settings);
  }
}
