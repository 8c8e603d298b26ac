package dev.thimble.core.codec;

import static dev.thimble.core.codec.ByteReader.require;

import dev.thimble.core.estimate.Census;
import dev.thimble.core.estimate.Histogram;
import dev.thimble.core.estimate.Moments;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * What the library's summary has in common with a snapshot of one result. Reading passes over the
 * names, the times and all other statistics.
 *
 * @param size the most values that the sample may hold
 * @param sample the bits of its doubles
 * @param census all values, counted
 * @param moments their sums
 */
@SuppressWarnings("ArrayRecordComponent")
public record SummarySnapshot(int size, long[] sample, Histogram census, Moments moments) {
  private static final byte[] HEADER =
      (SnapshotLayout.MAGIC + (char) 0 + (char) ByteReader.VERSION)
          .getBytes(StandardCharsets.ISO_8859_1);
  // What the agent and merge keep unless they are told otherwise.
  private static final int USUAL_SIZE = 1024;
  // Places in the sets of a label's tags and of a head's counters.
  private static final long ID_TAG = 1 << 5;
  private static final long SEEN_COUNTER = 1;
  // The first two columns of a sample, and an index that says that the position is unknown.
  private static final long INDEX_AND_VALUE = 3;
  private static final long NO_INDEX = -1;
  private static final List<String> UNIFORM_SAMPLERS =
      List.of("frugal", "fast", "reservoir", "skip", "heap");

  /** Whether these bytes start as a snapshot of any version does. */
  public static boolean recognizes(byte[] bytes) {
    int length = SnapshotLayout.MAGIC.length();
    return bytes.length >= length && Arrays.equals(bytes, 0, length, HEADER, 0, length);
  }

  /** A whole snapshot file. */
  public byte[] toBytes() {
    long seen = census.count();
    Double min = seen == 0 ? null : census.least(0);
    ByteWriter head = new ByteWriter().count(SnapshotLayout.ZONED).count(0).count(0);
    head.name("library", SnapshotLayout.ENTROPIES).count(SEEN_COUNTER).count(seen);
    head.number(min).number(seen == 0 ? null : census.greatest(census.bins() - 1));
    // The first of each list: frugal, readings, and values with no name.
    head.count(1).count(1).count(1);
    ByteWriter body = Sections.addRequired(new ByteWriter(), SnapshotLayout.HEAD, head);
    Sections.addOptional(body, SnapshotLayout.LIBRARY, writeOwn());
    if (min != null) {
      StoredSums sums = new StoredSums(moments.sum(), moments.mean(), moments.stddev(), null);
      Sections.addRequired(body, SnapshotLayout.SAMPLE, writeSample());
      Sections.addOptional(body, SnapshotLayout.SUMS, sums.write(new ByteWriter(), seen, min));
      Sections.addOptional(
          body, SnapshotLayout.CENSUS, HistogramCodec.write(new ByteWriter(), census));
    }
    byte[] length = new ByteWriter().count(2L * body.length() + 1).toArray();
    ByteBuffer file =
        ByteBuffer.allocate(HEADER.length + length.length + body.length() + Integer.BYTES);
    file.put(HEADER).put(length).put(body.array(), 0, body.length());
    return file.putInt(checksum(file.array())).array();
  }

  /**
   * Reads a snapshot that it {@link #recognizes}, or throws IllegalArgumentException with the
   * cause.
   */
  public static SummarySnapshot fromBytes(byte[] bytes) {
    Sections sections = new Sections(bodyOf(bytes));
    long seen = readSeen(sections.get(SnapshotLayout.HEAD));
    ByteReader own = sections.find(SnapshotLayout.LIBRARY);
    long[] sample = seen == 0 ? new long[0] : readSample(sections.find(SnapshotLayout.SAMPLE));
    int size = sample.length < seen ? sample.length : Math.max(sample.length, USUAL_SIZE);
    size = own == null ? size : (int) own.count(Integer.MAX_VALUE);
    int bins = own == null ? Census.DEFAULT_BINS : (int) own.count(Census.MAX_BINS);
    require(sample.length == Math.min(size, seen), "its sample is not of its size");
    Histogram census =
        seen == 0 ? new Census(bins).snapshot() : readCensus(sections.find(SnapshotLayout.CENSUS));
    Moments moments = new Moments();
    if (seen > 0) {
      StoredSums sums = StoredSums.read(sections.get(SnapshotLayout.SUMS), seen, census.least(0));
      moments = Moments.of(seen, sums.sum(), sums.mean(), sums.stddev());
    }
    if (own != null && own.remaining() > 0) {
      moments.restore(ByteBuffer.wrap(Arrays.copyOf(own.block(), moments.savedBytes())));
    }
    require(census.count() == seen && moments.count() == seen, "its counts disagree");
    sections.find(SnapshotLayout.PARTS);
    sections.requireKnown();
    return new SummarySnapshot(size, sample, census, moments);
  }

  // What only the library needs: its limits, and sums that have overflowed but may come back.
  private ByteWriter writeOwn() {
    ByteWriter own = new ByteWriter().count(size).count(census.maxBins());
    if (Double.isInfinite(moments.sum())) {
      ByteBuffer saved = ByteBuffer.allocate(moments.savedBytes());
      moments.save(saved);
      own.block(saved.array());
    }
    return own;
  }

  private ByteWriter writeSample() {
    long[] indexes = new long[sample.length];
    Arrays.fill(indexes, NO_INDEX);
    ByteWriter out = new ByteWriter().count(sample.length).count(INDEX_AND_VALUE);
    ColumnCodec.write(out, indexes, false, null, true);
    ColumnCodec.write(out, sample.clone(), true, null, false);
    return out.count(0);
  }

  private static long[] readSample(@Nullable ByteReader in) {
    if (in == null) {
      throw new IllegalArgumentException("it was fitted, and has no sample");
    }
    int size = (int) in.count(Math.min(Integer.MAX_VALUE, (long) in.remaining() * Byte.SIZE));
    require((in.count() & INDEX_AND_VALUE) == INDEX_AND_VALUE, "its items have no values");
    ColumnCodec.read(in, size, null);
    long[] values = ColumnCodec.read(in, size, null);
    require(
        Arrays.stream(values).mapToDouble(Double::longBitsToDouble).allMatch(Double::isFinite),
        "a value is not finite");
    return values;
  }

  private static Histogram readCensus(@Nullable ByteReader in) {
    int maxBins = in == null ? 0 : (int) in.count(Census.MAX_BINS);
    if (in == null || maxBins == 0) {
      throw new IllegalArgumentException(
          "it has no whole census, since it was fitted or had no bins");
    }
    return HistogramCodec.read(in, maxBins);
  }

  /** Reads a head, and refuses any sample but a uniform one of all that was seen. */
  private static long readSeen(ByteReader head) {
    skipLabel(head);
    long counters = head.count();
    require((counters & SEEN_COUNTER) != 0, "it does not say how many it saw");
    long seen = head.count(Long.MAX_VALUE);
    for (int left = Long.bitCount(counters) - 1; left > 0; left--) {
      head.count();
    }
    head.number();
    head.number();
    String sampler = head.name(SnapshotLayout.SAMPLERS);
    require(UNIFORM_SAMPLERS.contains(sampler), "its sample is not a uniform subset of all values");
    head.name(SnapshotLayout.SUBJECTS);
    if (head.count() == 0) {
      head.text();
    }
    require(head.remaining() == 0 || head.count() == seen, "its sample leaves out fitted windows");
    return seen;
  }

  private static void skipLabel(ByteReader head) {
    long form = head.count();
    head.count();
    for (long tags = head.count(); tags != 0; tags &= tags - 1) {
      if (Long.lowestOneBit(tags) == ID_TAG && (form & SnapshotLayout.HEX_RUN) != 0) {
        head.word();
      }
      head.text();
    }
    if ((form & SnapshotLayout.HAS_SPAN) != 0) {
      head.nanos();
      head.nanos();
    }
    head.name(SnapshotLayout.ENTROPIES);
    if ((form & SnapshotLayout.HAS_SEED) != 0) {
      head.word();
    }
  }

  private static ByteReader bodyOf(byte[] file) {
    require(file.length > HEADER.length + Integer.BYTES, "they are cut short");
    int version = ByteBuffer.wrap(file).getChar(SnapshotLayout.MAGIC.length());
    require(
        version <= ByteReader.VERSION,
        "they are a snapshot of version " + version + ", which needs a newer Thimble");
    String remedy = "; thimble-sim merge --snapshot makes one that will do";
    require(version == ByteReader.VERSION, "they are a snapshot of an older version" + remedy);
    ByteReader frame =
        new ByteReader(Arrays.copyOfRange(file, HEADER.length, file.length - Integer.BYTES));
    long code = frame.count();
    require(
        code % 2 == 1 && code / 2 >= frame.remaining(),
        "they are damaged, or hold several results" + remedy);
    require(
        ByteBuffer.wrap(file).getInt(file.length - Integer.BYTES) == checksum(file),
        "they are cut short or damaged");
    return frame;
  }

  /** Of all but the last four bytes, which hold it. */
  private static int checksum(byte[] file) {
    CRC32C sum = new CRC32C();
    sum.update(file, 0, file.length - Integer.BYTES);
    return (int) sum.getValue();
  }
}
