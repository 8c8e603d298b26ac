package dev.thimble.sim.fleet;

/** What a merge tells the user about its inputs, in the same words on one machine and on many. */
public final class MergeWarnings {
  private MergeWarnings() {}

  /** A file that was named twice. */
  public static String sameFile(String name) {
    return name + ": the same file was given twice, and is counted once";
  }

  /** Windows that were dropped; {@code first} is from {@link WindowIdentity#describe}. */
  public static String repeats(long count, String first) {
    return (count == 1 ? "1 window was" : count + " windows were")
        + " given twice and counted once; the first duplicate: "
        + first;
  }

  /** The refusal of a merged window, only some of whose parts were met before. */
  public static String partlyKnown(String place, long known) {
    return place
        + ": cannot be merged: it already holds "
        + known
        + " of the windows before it, which would count twice; leave those out";
  }

  /** Two windows that drew the same bits, for certain or perhaps. */
  public static String sameSeed(String earlier, String later, boolean certain) {
    return earlier
        + " and "
        + later
        + (certain ? " were sampled" : " may have been sampled")
        + " with the same seed; such samples keep the same positions, and their merge is not uniform";
  }

  /** A window of another stream or column than those before it in its group. */
  public static String otherName(String place, String name, String earlier, boolean isStream) {
    String advice = isStream ? "; --by stream keeps them apart" : "";
    return place + ": merging \"" + name + "\" with \"" + earlier + "\"" + advice;
  }
}
