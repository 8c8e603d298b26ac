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

  /** Windows that were counted though an earlier one has their id. */
  public static String sameId(long count, String first) {
    return (count == 1 ? "1 window has" : count + " windows have")
        + " the id of another, as after a state folder was copied; all are counted, so events from before the copy count twice. The first: "
        + first;
  }

  /** Summaries that were left out of a file. */
  static String summaries(long count, String first) {
    return first
        + ": "
        + (count == 1 ? "1 summary is" : count + " summaries are")
        + " left out, since only a window with its sample can be merged";
  }

  static String damaged(long count, String first) {
    return first
        + ": "
        + (count == 1 ? "1 line is" : count + " lines are")
        + " cut off or damaged; only whole windows are kept";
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

  /** A window with another name than those before it; {@code by} says which kind of name. */
  public static String otherName(String place, String name, String earlier, String by) {
    return "%s: merging \"%s\" with \"%s\"; --by %s keeps them apart"
        .formatted(place, name, earlier, by);
  }
}
