package dev.thimble.sim.spark.tree;

import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Printable;
import dev.thimble.agent.support.UsageException;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/**
 * Something to tell the user. Notes sort by weight, and then as one machine would have met them.
 *
 * @param kind how much it weighs
 * @param position where it arose
 * @param text one line that names the file
 */
public record Diagnostic(Kind kind, long position, String text)
    implements TaskOutput, Comparable<Diagnostic> {
  private static final int MOST_TOLD = 20;
  private static final Comparator<Diagnostic> ORDER =
      Comparator.comparing(Diagnostic::kind)
          .thenComparingLong(Diagnostic::position)
          .thenComparing(Diagnostic::text);

  /** The first two end the job. */
  public enum Kind {
    BAD_USAGE,
    BAD_INPUT,
    WARNING,
    REMARK
  }

  @Override
  public int compareTo(Diagnostic other) {
    return ORDER.compare(this, other);
  }

  /** Throws the first fault; if there is none, tells the first warnings and counts the others. */
  public static void tell(JavaRDD<Diagnostic> notes, Consumer<String> warn) {
    JavaRDD<Diagnostic> weighty = notes.filter(note -> note.kind != Kind.REMARK);
    List<Diagnostic> first = weighty.takeOrdered(MOST_TOLD);
    for (Diagnostic note : first) {
      switch (note.kind) {
        case BAD_USAGE -> throw new UsageException(Printable.of(note.text));
        case BAD_INPUT -> throw new InputException(Printable.of(note.text));
        default -> warn.accept(note.text);
      }
    }
    long untold = first.size() < MOST_TOLD ? 0 : weighty.count() - MOST_TOLD;
    if (untold > 0) {
      warn.accept("and " + untold + " more about these files");
    }
  }

  /** Tells the first remarks, each once however many files it is true of. */
  public static void tellRemarks(
      JavaRDD<Diagnostic> notes, int partitions, Consumer<String> inform) {
    notes
        .filter(note -> note.kind == Kind.REMARK)
        .mapToPair(note -> new Tuple2<>(note.withoutPlace(), new Tuple2<>(note, 1L)))
        .reduceByKey(
            (one, two) ->
                new Tuple2<>(
                    one._1().compareTo(two._1()) <= 0 ? one._1() : two._1(), one._2() + two._2()),
            partitions)
        .map(same -> same._2()._1().alsoOf(same._2()._2() - 1))
        .takeOrdered(MOST_TOLD)
        .forEach(note -> inform.accept(note.text));
  }

  private String withoutPlace() {
    return text.substring(text.indexOf(": ") + 1);
  }

  private Diagnostic alsoOf(long more) {
    return more == 0
        ? this
        : new Diagnostic(kind, position, text + " (and " + more + " more like it)");
  }
}
