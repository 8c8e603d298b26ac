package dev.thimble.sim.spark.tree;

import java.io.Serializable;
import org.apache.spark.api.java.JavaRDD;

/**
 * What tasks yield: samples, and notes for the user. Bad input is a note and no exception, so Spark
 * neither retries it nor prints a stack trace, and which fault is told does not depend on timing.
 */
public sealed interface TaskOutput extends Serializable permits PackedWindow, Diagnostic {
  /** A position holds a file's number above this many bits, and a window's number in them. */
  int WINDOW_BITS = 36;

  /** Its place in the order in which one machine would read all the files. */
  long position();

  /** The position of a file's window. */
  static long positionOf(int file, long window) {
    return ((long) file << WINDOW_BITS) + window;
  }

  /** The number of the file that a position lies in. */
  static long fileOf(long position) {
    return position >>> WINDOW_BITS;
  }

  /** The entries of one kind. */
  static <T extends TaskOutput> JavaRDD<T> only(Class<T> kind, JavaRDD<TaskOutput> entries) {
    return entries.filter(kind::isInstance).map(kind::cast);
  }
}
