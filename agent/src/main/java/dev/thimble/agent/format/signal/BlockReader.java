package dev.thimble.agent.format.signal;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Presence;
import dev.thimble.agent.event.RecordWriter;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.format.io.Notices;
import dev.thimble.agent.support.Formatting;
import java.io.OutputStream;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * A reader whose events are the blocks of a signal. A subclass finds each block's frames, and this
 * measures them. A block's record is a WAV file of its own.
 */
public abstract class BlockReader implements EventReader {
  private static final int CLIPPED_BLOCKS_BETWEEN_WARNINGS = 10_000;

  protected final BlockPlan plan;
  protected final Notices notices;
  private final String name;
  private final EventShape shape;
  private final ChannelMeter[] ownMeters;
  private final BlockPlan.Column[] columns;
  private final AtomicLong skipped = new AtomicLong();
  private final AtomicLong dropped = new AtomicLong();
  private volatile @Nullable String firstSkipped;

  // Made when the first block has come, so that no header can claim memory.
  private @Nullable Workspace work;
  private byte[] frames = new byte[0];
  private int offset;
  private long time = NO_TIME;
  private BlockPlan.Column column;
  private ChannelMeter[] meters;

  // Frames before the next block, lost ones too; and those lost since the last block.
  private long position;
  private long lost;
  private long first;
  private long start;
  private boolean afterGap;
  private long clipped;

  /** Messages call the signal {@code name}. */
  protected BlockReader(String name, BlockPlan plan, boolean timed) {
    this.name = name;
    this.plan = plan;
    notices = new Notices(plan.quiet());
    shape = plan.shape(timed);
    columns = plan.columns().toArray(new BlockPlan.Column[0]);
    column = columns[0];
    ownMeters = ChannelMeter.allOf(plan);
    meters = ownMeters;
  }

  /** Waits for a whole block and calls {@link #show}; false if none comes. */
  protected abstract boolean nextBlock();

  /** Makes these frames the current block. They must stay until the next {@link #nextBlock}. */
  protected final void show(byte[] bytes, int from, long firstTime) {
    frames = bytes;
    offset = from;
    time = firstTime;
    first = position;
    position += plan.frames();
    afterGap = lost > 0;
    lost = 0;
  }

  /** The frames before the next block, lost ones too. */
  protected final long position() {
    return position;
  }

  /** Counts frames as lost. Those between two blocks are rounded up to blocks together. */
  protected final void lose(long count) {
    long before = blocksIn(lost);
    lost += count;
    position += count;
    dropped.addAndGet(blocksIn(lost) - before);
  }

  private long blocksIn(long count) {
    return (count + plan.frames() - 1) / plan.frames();
  }

  /** Counts the frames at the end that fill no block, if there are any, as one skipped block. */
  protected final void skipShortBlock(long count) {
    if (count > 0) {
      first = position;
      position += count;
      skip("the last block has only " + count + " of " + plan.frames() + " frames");
    }
  }

  private void skip(String cause) {
    if (firstSkipped == null) {
      firstSkipped = place() + ": " + cause;
    }
    skipped.incrementAndGet();
  }

  /** Warns that the current block reached the limits of its converter. */
  protected final void noteClipped() {
    if (clipped++ % CLIPPED_BLOCKS_BETWEEN_WARNINGS == 0) {
      notices.warn(
          place()
              + ": the signal is clipped, so this block's measures are too low; turn the gain down"
              + (clipped > 1 ? " (" + Formatting.grouped(clipped) + " blocks so far)" : ""));
    }
  }

  @Override
  public boolean next() {
    while (nextBlock()) {
      column = columns[0];
      if (!measure()) {
        skip("a reading is not a finite number");
      } else if (columns.length == 1 && !Double.isFinite(value())) {
        skip("a block that is constant has no crest or kurtosis");
      } else {
        return true;
      }
    }
    return false;
  }

  /** The current block's measures, if another thread has taken them already. */
  ChannelMeter @Nullable [] measuredAlready() {
    return null;
  }

  private boolean measure() {
    ChannelMeter[] ready = measuredAlready();
    meters = ready == null ? ownMeters : ready;
    if (ready == null) {
      Workspace room = work == null ? new Workspace(plan) : work;
      work = room;
      room.load(frames, offset);
      for (ChannelMeter meter : meters) {
        meter.measure(room, afterGap);
      }
    }
    boolean anyClipped = false;
    boolean anySpoilt = false;
    for (ChannelMeter meter : meters) {

      anyClipped |= meter.isClipped();
      anySpoilt |= meter.isSpoilt();
    }
    if (anyClipped) {
      noteClipped();
    }
    return !anySpoilt;
  }

  @Override
  public final Presence select(int index) {
    column = columns[index];
    return Double.isFinite(value()) ? Presence.PRESENT : Presence.MISSING;
  }

  @Override
  public final double value() {
    return valueOfConverted(1, 0);
  }

  /** The value that the block would have if each reading were scaled and then offset. */
  public final double valueOfConverted(double scale, double shift) {
    if (column.channel() != BlockPlan.ALL_CHANNELS) {
      return meters[column.channel()].value(column.measure(), scale, shift);
    }
    double greatest = Double.NaN;
    for (ChannelMeter meter : meters) {
      double value = meter.value(column.measure(), scale, shift);
      greatest = value > greatest || Double.isNaN(greatest) ? value : greatest;
    }
    return greatest;
  }

  @Override
  public final long time() {
    return time;
  }

  /** The rate that a record's header states. */
  protected double recordRate() {
    return plan.format().rate();
  }

  @Override
  public final int recordLength() {
    return shape.recordBytes();
  }

  @Override
  public final void copyRecord(byte[] into, int from) {
    Encoding encoding = plan.format().encoding();
    int frameBytes = plan.format().frameBytes();
    into[from + recordLength() - 1] = 0;
    int to =
        WavWriter.putHeader(into, from, encoding, meters.length, recordRate(), plan.wavDataBytes());
    for (int at = offset; at < offset + plan.blockBytes(); at += frameBytes) {
      for (ChannelMeter meter : meters) {
        encoding.copyForWav(frames, at + meter.firstByte(), into, to);
        to += encoding.bytes();
      }
    }
  }

  @Override
  public final RecordWriter newWriter(OutputStream out) {
    return new WavWriter(out, plan.format().encoding(), meters.length, plan.format().rate());
  }

  /** The names of the channels in use. */
  public final List<String> channelNames() {
    return plan.channels().stream().map(plan.format().channels()::get).toList();
  }

  /** Whether one WAV file can hold the blocks of both. */
  public final boolean sharesFormatWith(BlockReader other) {
    SignalFormat format = other.plan.format();
    return format.encoding().inWav().equals(plan.format().encoding().inWav())
        && format.rate() == plan.format().rate()
        && other.meters.length == meters.length;
  }

  /** Before the first block: makes this input's times go on where an earlier one's ended. */
  public final void continueAfter(BlockReader earlier) {
    double rate = earlier.plan.format().rate();
    position = rate == 0 ? 0 : Math.round(earlier.position / rate * plan.format().rate());
    start = position;
  }

  /** The signal in words, such as {@code 1 channel at 100 Hz, in blocks of 256 frames}. */
  public final String inWords() {
    return plan.format().inWords() + ", in blocks of " + Formatting.counted(plan.frames(), "frame");
  }

  @Override
  public String place() {
    double rate = plan.format().rate();
    long frame = first - start;
    return rate == 0
        ? name + ": frame " + (frame + 1)
        : name + ": at " + Formatting.plain(Math.rint(frame / rate * 1000) / 1000) + " s";
  }

  @Override
  public final EventShape shape() {
    return shape;
  }

  @Override
  public Timeline timeline() {
    return Timeline.UTC;
  }

  @Override
  public long skipped() {
    return skipped.get();
  }

  @Override
  public @Nullable String firstSkipped() {
    return firstSkipped;
  }

  @Override
  public final long dropped() {
    return dropped.get();
  }
}
