package dev.thimble.agent.source.iio;

import dev.thimble.agent.format.signal.BlockPlan;
import dev.thimble.agent.format.signal.FrameClock;
import dev.thimble.agent.format.signal.ReadingBlocks;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ReadableByteChannel;
import org.jspecify.annotations.Nullable;

/**
 * The blocks of a kernel buffer. When that is full the kernel drops new scans and tells nobody, so
 * gaps are found from the scans' stamps.
 */
final class IioBlocks extends ReadingBlocks {
  // A stamp may be late by most of a period. One lost scan makes a step of two.
  private static final double LONGEST_STEP = 1.75;
  private static final int SCANS_A_READ = 1024;
  private static final int STEPS_JUDGED = 256;

  private final String source;
  private final ReadableByteChannel device;
  private final ScanLayout.Field[] fields;
  private final ScanLayout.@Nullable Field stampField;
  private final int scanBytes;
  private final boolean monotonic;
  private final Runnable restore;
  private final ByteBuffer scans;
  private final FrameClock clock;
  private final FaultLog losses;
  private final double period;
  private final long[] lastRaw;
  private boolean flatTop;
  private long lastStamp = NO_TIME;
  private int steps;
  private double stepsNanos;

  /** Closing calls {@code restore}. The stamps are {@code monotonic}, or else of the wall clock. */
  IioBlocks(
      String source,
      BlockPlan plan,
      ReadableByteChannel device,
      ScanLayout layout,
      boolean monotonic,
      Runnable restore) {
    super(source, plan, true);
    this.source = source;
    this.device = device;
    this.monotonic = monotonic;
    this.restore = restore;
    fields = layout.channels().toArray(new ScanLayout.Field[0]);
    stampField = layout.stamp();
    scanBytes = layout.bytes();
    scans = ByteBuffer.allocateDirect(SCANS_A_READ * scanBytes).limit(0);
    clock = FrameClock.live(plan.format().rate());
    losses = new FaultLog(source);
    period = 1e9 / plan.format().rate();
    lastRaw = new long[fields.length];
  }

  @Override
  protected boolean nextBlock() {
    while (scans.remaining() >= scanBytes || fill()) {
      int at = scans.position();
      scans.position(at + scanBytes);
      long time = stampField == null ? countedTime() : stampedTime(stampField, at);
      takeReadings(at);
      if (endFrame(time)) {
        if (flatTop) {
          noteClipped();
        }
        return true;
      }
    }
    end();
    return false;
  }

  private void takeReadings(int at) {
    flatTop &= gathered() > 0;
    for (int channel = 0; channel < fields.length; channel++) {
      ScanLayout.Field field = fields[channel];
      long raw = field.type().raw(scans, at + field.position());
      flatTop |= gathered() > 0 && raw == lastRaw[channel] && field.type().isAtLimit(raw);
      lastRaw[channel] = raw;
      put(channel, (field.type().number(raw) + field.offset()) * field.scale());
    }
  }

  private long countedTime() {
    return gathered() == 0 ? clock.timeOf(position(), 1) : NO_TIME;
  }

  private long stampedTime(ScanLayout.Field field, int at) {
    long stamp = field.type().raw(scans, at + field.position());
    if (lastStamp != NO_TIME) {
      judgeStep((double) stamp - (double) lastStamp);
    }
    lastStamp = stamp;
    return monotonic && gathered() == 0
        ? System.currentTimeMillis() * 1_000_000 - (System.nanoTime() - stamp)
        : stamp;
  }

  private void judgeStep(double nanos) {
    if (nanos > LONGEST_STEP * period) {
      long before = dropped();
      gap(Math.min(Integer.MAX_VALUE, Math.round(nanos / period) - 1));
      if (before == 0) {
        losses.report(
            "scans were lost, and count as dropped: "
                + Formatting.plain(Math.rint(nanos / 1e3) / 1e3)
                + " ms passed between two at "
                + Formatting.plain(plan.format().rate())
                + " Hz; if it goes on, lower sample_rate");
      }
    } else if (steps < STEPS_JUDGED) {
      stepsNanos += nanos;
      if (++steps == STEPS_JUDGED && Math.abs(stepsNanos / steps - period) > period / 10) {
        notices.warn(
            source
                + ": by their stamps, scans come at "
                + Math.round(steps * 1e9 / stepsNanos)
                + " Hz, not at "
                + Formatting.plain(plan.format().rate()));
      }
    }
  }

  /** Waits for a whole scan; false once the reader is closed. */
  private boolean fill() {
    try {
      scans.compact();
      while (scans.position() < scanBytes) {
        if (device.read(scans) < 0) {
          throw new IOException("its buffer was switched off");
        }
      }
      return true;
    } catch (ClosedChannelException e) {
      return false;
    } catch (IOException e) {
      end();
      throw new InputException("cannot read: " + IoFaults.reason(e) + "; was it unplugged?", e);
    } finally {
      scans.flip();
    }
  }

  /** Wakes a thread that waits for scans. */
  @Override
  public void close() {
    // First, while no other program can have opened the device.
    restore.run();
    try {
      device.close();
    } catch (IOException e) {
      throw IoFaults.cannot("close", source, e);
    }
  }
}
