package dev.thimble.core.codec;

import java.util.List;

/** The fixed numbers and names of a snapshot, as {@code agent/docs/formats.md} lays it out. */
public final class SnapshotLayout {
  /** The first 8 bytes. */
  public static final String MAGIC = "THMBSNAP";

  // The tags of sections. Each statistic has one of its own, from 8 on.
  public static final int HEAD = 1;
  public static final int SAMPLE = 2;
  public static final int PARTS = 3;
  public static final int SKETCH = 4;
  public static final int LIBRARY = 5;
  public static final int SUMS = 8;
  public static final int CENSUS = 9;

  // The bits of a label's first count.
  public static final int ZONED = 1;
  public static final int HAS_SPAN = 2;
  public static final int HAS_SEED = 4;
  public static final int HEX_RUN = 8;

  // Names that take one byte. Any other is spelled out, so these lists never change.
  public static final List<String> ENTROPIES = List.of("hwrng", "os", "seed", "file", "mixed");
  public static final List<String> SAMPLERS =
      List.of(
          "frugal",
          "fast",
          "reservoir",
          "skip",
          "heap",
          "vitter",
          "chop",
          "chop-exact",
          "weighted",
          "sliding",
          "distinct");
  public static final List<String> SUBJECTS =
      List.of("readings", "packets", "blocks", "ids", "src", "dst", "flow");

  private SnapshotLayout() {}
}
