package dev.thimble.core.testing;

import java.util.List;

/** How much a test repeats: all of it in the profile {@code system}, and otherwise a light part. */
public final class Rounds {
  private static final boolean HEAVY = Boolean.getBoolean("thimble.heavy");
  private static final int LIGHT_PART = 8;

  private Rounds() {}

  /** So many rounds, or an eighth of them. */
  public static int of(int heavy) {
    return HEAVY ? heavy : heavy / LIGHT_PART;
  }

  /** The step of a loop that in full visits every place. It is odd, so it meets every alignment. */
  public static int step() {
    return HEAVY ? 1 : LIGHT_PART + 1;
  }

  /** All the cases, or only the first {@code light}. */
  public static <T> List<T> cases(List<T> all, int light) {
    return HEAVY ? all : all.subList(0, light);
  }
}
