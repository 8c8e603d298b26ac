package dev.thimble.agent.format.signal;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.Presence;
import dev.thimble.agent.event.Timeline;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Rows as a signal, whose channels are their columns. A row that lacks a reading is left out and
 * counts as skipped; in a live signal it is a gap as well.
 */
final class TextBlocks extends ReadingBlocks {
  private final EventReader rows;
  private final FrameClock clock;
  private final boolean live;
  private final int channels;
  private final AtomicLong incomplete = new AtomicLong();
  private volatile @Nullable String firstIncomplete;
  private long leftOut;
  private long lastTime;

  TextBlocks(String name, EventReader rows, BlockPlan plan, FrameClock clock, boolean live) {
    super(name, plan, rows.shape().timed() || clock.isTimed());
    this.rows = rows;
    this.clock = clock;
    this.live = live;
    channels = plan.format().channels().size();
  }

  @Override
  protected boolean nextBlock() {
    while (rows.next()) {
      if (live && rowsLeftOut() > leftOut) {
        // What a device prints before its first reading is no gap.
        gap(position() + gathered() == 0 ? 0 : rowsLeftOut() - leftOut);
        leftOut = rowsLeftOut();
      }
      if (takeRow() && endFrame(timeOfRow())) {
        return true;
      }
    }
    end();
    return false;
  }

  private boolean takeRow() {
    for (int channel = 0; channel < channels; channel++) {
      if (channels > 1 && rows.select(channel) != Presence.PRESENT) {
        if (incomplete.getAndIncrement() == 0) {
          firstIncomplete =
              rows.place() + ": no reading of " + plan.format().channels().get(channel);
        }
        return false;
      }
      put(channel, rows.value());
    }
    return true;
  }

  // Parsing a time is slow, so only a block's first and last rows are asked for theirs.
  private long timeOfRow() {
    if (!rows.shape().timed()) {
      return gathered() == 0 ? clock.timeOf(position(), 1) : NO_TIME;
    }
    if (gathered() == 0 || gathered() == plan.frames() - 1) {
      lastTime = rows.time();
    }
    return lastTime;
  }

  @Override
  protected double recordRate() {
    if (plan.format().rate() > 0 || !rows.shape().timed()) {
      return plan.format().rate();
    }
    long first = timeline().settle(time());
    long last = timeline().settle(lastTime);
    return first == NO_TIME || last <= first ? 0 : (plan.frames() - 1) * 1e9 / (last - first);
  }

  private long rowsLeftOut() {
    return rows.skipped() + incomplete.get();
  }

  @Override
  public String place() {
    return rows.place();
  }

  @Override
  public Timeline timeline() {
    return rows.shape().timed() ? rows.timeline() : Timeline.UTC;
  }

  @Override
  public long skipped() {
    return rowsLeftOut() + super.skipped();
  }

  @Override
  public @Nullable String firstSkipped() {
    String row = rows.firstSkipped() == null ? firstIncomplete : rows.firstSkipped();
    return row == null ? super.firstSkipped() : row;
  }

  @Override
  public void close() {
    rows.close();
  }
}
