package dev.thimble.sim.spark.tree;

import dev.thimble.agent.error.InputException;
import dev.thimble.agent.error.Printable;
import dev.thimble.agent.error.UsageException;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.api.java.JavaRDD;

/**
 * Something to tell the user. Notes sort by weight, and then as one machine would have met them.
 *
 * @param kind how much it weighs
 * @param position where it arose
 * @param text one line that names the file
 */
public record Note(Kind kind, long position, String text) implements Entry, Comparable<Note> {
  private static final int MOST_TOLD = 20;
  private static final Comparator<Note> ORDER =
      Comparator.comparing(Note::kind).thenComparingLong(Note::position).thenComparing(Note::text);

  /** The first two end the job. */
  public enum Kind {
    BAD_USAGE,
    BAD_INPUT,
    WARNING,
    REMARK
  }

  @Override
  public int compareTo(Note other) {
    return ORDER.compare(this, other);
  }

  /** Throws the first fault; if there is none, tells the first notes and counts the others. */
  public static void tell(JavaRDD<Note> notes, Consumer<String> warn) {
    List<Note> first = notes.takeOrdered(MOST_TOLD);
    for (Note note : first) {
      switch (note.kind) {
        case BAD_USAGE -> throw new UsageException(Printable.of(note.text));
        case BAD_INPUT -> throw new InputException(Printable.of(note.text));
        case WARNING, REMARK -> warn.accept(note.text);
      }
    }
    long untold = first.size() < MOST_TOLD ? 0 : notes.count() - MOST_TOLD;
    if (untold > 0) {
      warn.accept("and " + untold + " more about these files");
    }
  }
}
