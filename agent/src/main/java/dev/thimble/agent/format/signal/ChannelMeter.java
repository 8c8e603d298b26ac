package dev.thimble.agent.format.signal;

import dev.thimble.agent.event.BlockMeasure;
import dev.thimble.core.signal.AWeighting;
import dev.thimble.core.signal.BlockMeter;
import org.jspecify.annotations.Nullable;

/** Measures one channel of each block, as far as the columns ask for it. */
final class ChannelMeter {
  private final BlockPlan plan;
  private final int place;
  private final int firstByte;
  private final BlockMeter plain = new BlockMeter();
  private final BlockMeter weighted = new BlockMeter();
  private final @Nullable AWeighting filter;
  private final boolean wanted;
  private boolean clipped;

  /** One for each channel in use. */
  static ChannelMeter[] allOf(BlockPlan plan) {
    ChannelMeter[] meters = new ChannelMeter[plan.channels().size()];
    for (int channel = 0; channel < meters.length; channel++) {
      meters[channel] = new ChannelMeter(plan, channel);
    }
    return meters;
  }

  private ChannelMeter(BlockPlan plan, int channel) {
    this.plan = plan;
    place = plan.channels().get(channel);
    firstByte = place * plan.format().encoding().bytes();
    boolean any = false;
    boolean weights = false;
    for (BlockPlan.Column column : plan.columns()) {
      if (column.channel() == channel || column.channel() == BlockPlan.ALL_CHANNELS) {
        any = true;
        weights |= column.measure() == BlockMeasure.LEVEL_A;
      }
    }
    wanted = any;
    filter = weights ? new AWeighting(plan.format().rate()) : null;
  }

  /** Where this channel's reading stands in a frame. */
  int firstByte() {
    return firstByte;
  }

  /** Measures the block that {@code work} has loaded. */
  void measure(Workspace work, boolean afterGap) {
    if (!wanted) {
      return;
    }
    short[] pcm = work.shorts();
    double[] readings = pcm == null || filter != null ? work.decode(place) : null;
    if (pcm != null) {
      plain.measure(pcm, plan.frames(), plan.format().channels().size(), place);
    } else if (readings != null) {
      plain.measure(readings, 0, readings.length);
    }
    Encoding encoding = plan.format().encoding();
    clipped =
        !encoding.isFloat()
            && Math.abs(plain.mean()) + plain.peak() >= encoding.ceiling() - 1e-12
            && staysAtLimit(readings == null ? work.decode(place) : readings, encoding.ceiling());
    if (filter != null && readings != null) {
      if (afterGap) {
        filter.reset();
      }
      filter.apply(readings, 0, readings.length);
      weighted.measure(readings, 0, readings.length);
    }
  }

  // One reading at the limit may be a true peak; two in a row are a flat top.
  private static boolean staysAtLimit(double[] readings, double ceiling) {

    for (int i = 1; i < readings.length; i++) {
      if (readings[i] == readings[i - 1] && (readings[i] >= ceiling || readings[i] == -1)) {
        return true;
      }
    }
    return false;
  }

  boolean isClipped() {
    return clipped;
  }

  /** Whether a reading of the block was NaN or infinite. */
  boolean isSpoilt() {
    return wanted && Double.isNaN(plain.mean());
  }

  /** The measure of the block's readings, each times {@code scale} plus {@code offset}; or NaN. */
  double value(BlockMeasure measure, double scale, double offset) {
    return switch (measure) {
      case MEAN -> plain.mean() * scale + offset;
      case RMS -> plain.rms() * Math.abs(scale);
      case PEAK -> plain.peak() * Math.abs(scale);
      case CREST -> scale == 0 ? Double.NaN : plain.crest();
      case KURTOSIS -> scale == 0 ? Double.NaN : plain.kurtosis();
      case LEVEL -> level(plain, scale);
      case LEVEL_A -> level(weighted, scale);
    };
  }

  private double level(BlockMeter meter, double scale) {
    double decibels = 20 * StrictMath.log10(meter.rms() * Math.abs(scale));
    return Math.max(BlockMeter.SILENCE, decibels + plan.levelOffset());
  }
}
