package dev.thimble.agent.support;

import java.util.Collection;

/** Finds the name that a user most likely meant. */
public final class Nearest {
  private Nearest() {}

  /** Advice that names the nearest of the names, and then all of them. */
  public static String among(String typed, Collection<String> names) {
    return "the nearest is " + of(typed, names) + ", of " + String.join(", ", names);
  }

  /** Says that there is no such {@code noun}, and which there are. */
  public static String refusal(String noun, String typed, Collection<String> names) {
    return "no "
        + noun
        + " \""
        + typed
        + "\"; did you mean \""
        + of(typed, names)
        + "\"? There are "
        + String.join(", ", names);
  }

  /** Whether the one could be a slip of the hand for the other. */
  public static boolean isSlip(String typed, String name) {
    return 2 * distance(typed, name) <= name.length();
  }

  /** The first of the names at the least Levenshtein distance, ignoring case; empty if none. */
  public static String of(String typed, Collection<String> names) {
    String nearest = "";
    int least = Integer.MAX_VALUE;
    for (String name : names) {
      int distance = distance(typed, name);
      if (distance < least) {
        least = distance;
        nearest = name;
      }
    }
    return nearest;
  }

  private static int distance(String from, String to) {
    int[] row = new int[to.length() + 1];
    for (int j = 0; j < row.length; j++) {
      row[j] = j;
    }
    for (int i = 0; i < from.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 0; j < to.length(); j++) {
        int replaced = diagonal + (from.regionMatches(true, i, to, j, 1) ? 0 : 1);
        diagonal = row[j + 1];
        row[j + 1] = Math.min(replaced, Math.min(row[j], row[j + 1]) + 1);
      }
    }
    return row[to.length()];
  }
}
