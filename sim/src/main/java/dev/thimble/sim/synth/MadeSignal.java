package dev.thimble.sim.synth;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;
import java.util.function.DoubleSupplier;

/** Signals to try a monitor on. They are sketches of the real thing, and the same on every JVM. */
public enum MadeSignal {
  /** A quiet street, with a vehicle every 20 s or so. One in four sounds its horn. */
  STREET(48_000),
  /** A pump's hum. From halfway on, a pit in a bearing knocks ever harder. */
  BEARING(8000);

  private static final double TURN = 2 * Math.PI;

  private final int usualRate;

  MadeSignal(int usualRate) {
    this.usualRate = usualRate;
  }

  /** Its rate in Hz, unless another is chosen. */
  public int usualRate() {
    return usualRate;
  }

  /** One reading after another, within ±1, of a signal that has so many. */
  public DoubleSupplier readings(int rate, long count, BitSource bits) {
    return this == STREET ? new Street(rate, bits) : new Bearing(rate, count, bits);
  }

  /** Nearly Gaussian, with a mean of 0 and a variance of 1: the sum of four uniform bytes. */
  private static double noise(BitSource bits) {
    long word = bits.nextBits(Integer.SIZE);
    long sum = (word & 0xFF) + (word >> 8 & 0xFF) + (word >> 16 & 0xFF) + (word >> 24 & 0xFF);
    return (sum - 510) / 147.8;
  }

  private static final class Street implements DoubleSupplier {
    private static final double BACKGROUND = 0.002;
    private static final double SECONDS_A_VEHICLE = 20;

    private final int rate;
    private final BitSource bits;
    private final double smoothing;
    private long frame;
    private double rumble;
    private double nearest;
    private double loudness;
    private boolean horn;

    Street(int rate, BitSource bits) {
      this.rate = rate;
      this.bits = bits;
      smoothing = StrictMath.exp(-TURN * 800 / rate);
    }

    @Override
    public double getAsDouble() {
      long inTurn = frame++ % Math.round(SECONDS_A_VEHICLE * rate);
      if (inTurn == 0) {
        nearest = SECONDS_A_VEHICLE * (0.3 + 0.4 * Draws.unit(bits));
        loudness = 0.01 + 0.03 * Draws.unit(bits);
        horn = Draws.bernoulli(bits, 1, 4);
      }
      double away = (double) inTurn / rate - nearest;
      rumble = smoothing * rumble + Math.sqrt(1 - smoothing * smoothing) * noise(bits);
      double sound = rumble * (BACKGROUND + loudness / (1 + away * away));
      if (horn && away >= 0 && away < 0.5) {
        sound += 0.2 * (StrictMath.sin(TURN * 420 * away) + StrictMath.sin(TURN * 500 * away));
      }
      return sound;
    }
  }

  private static final class Bearing implements DoubleSupplier {
    private static final double SHAFT_HERTZ = 24;
    private static final double KNOCKS_A_SECOND = 86;
    private static final double FRAMES_OF_RINGING = 4;

    private final int rate;
    private final long count;
    private final BitSource bits;
    private long frame;

    Bearing(int rate, long count, BitSource bits) {
      this.rate = rate;
      this.count = count;
      this.bits = bits;
    }

    @Override
    public double getAsDouble() {
      double damage = Math.max(0, 2.0 * frame / count - 1);
      double sinceKnock = frame % (rate / KNOCKS_A_SECOND);
      double hum = 0.03 * StrictMath.sin(TURN * SHAFT_HERTZ * (frame++ % rate) / rate);
      double ring =
          StrictMath.exp(-sinceKnock / FRAMES_OF_RINGING) * StrictMath.sin(TURN * 0.3 * sinceKnock);
      return hum + 0.03 * noise(bits) + 0.4 * damage * ring;
    }
  }
}
