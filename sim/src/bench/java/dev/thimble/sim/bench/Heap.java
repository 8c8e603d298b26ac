package dev.thimble.sim.bench;

import java.io.PrintStream;
import org.openjdk.jol.info.GraphLayout;

/** Sizes as JOL measures them. */
final class Heap {
  static {
    // JOL cannot find the fields of a record without this.
    System.setProperty("jol.magicFieldOffset", "true");
    System.setProperty("jol.skipHotspotSAAttach", "true");
  }

  private Heap() {}

  /** The bytes of an object and of all that it reaches. */
  static long bytes(Object root) {
    PrintStream results = System.out;
    // JOL prints its warnings to standard output.
    System.setOut(System.err);
    try {
      return GraphLayout.parseInstance(root).totalSize();
    } finally {
      System.setOut(results);
    }
  }
}
