package dev.thimble.agent.summary.report;

import dev.thimble.agent.summary.Label;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The names that stay the same from one window of the live agent to the next.
 *
 * @param device the board
 * @param stream the stream
 * @param column the column, if the stream has several
 * @param key the key as {@link Label#keyText} spells it, if the stream has keys
 */
public record SeriesName(
    String device, String stream, @Nullable String column, @Nullable String key) {
  /** The series of a window. */
  public static SeriesName of(Report window) {
    Label label = window.summary().label();
    return new SeriesName(
        String.valueOf(label.device()),
        String.valueOf(label.stream()),
        label.column(),
        label.keyText());
  }

  /** The names that it has, in the order above. */
  public List<String> names() {
    List<String> names = new ArrayList<>(Arrays.asList(device, stream, column, key));
    names.removeAll(Collections.singleton(null));
    return names;
  }

  // A record's own equals and hashCode load java.lang.invoke's generators: megabytes, on a board.
  @Override
  public boolean equals(Object other) {
    return other instanceof SeriesName that
        && device.equals(that.device)
        && stream.equals(that.stream)
        && Objects.equals(column, that.column)
        && Objects.equals(key, that.key);
  }

  @Override
  public int hashCode() {
    return Objects.hash(device, stream, column, key);
  }

  /** For a person, and without the device. */
  @Override
  public String toString() {
    List<String> names = names();
    return String.join(" ", names.subList(1, names.size()));
  }
}
