package dev.thimble.sim.cli;

import dev.thimble.agent.format.io.SignalFlags;
import dev.thimble.agent.format.signal.Encoding;
import dev.thimble.agent.format.signal.WavWriter;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.support.settings.Spans;
import dev.thimble.core.random.BitSource;
import dev.thimble.sim.synth.MadeSignal;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.DoubleSupplier;

/** {@code thimble-sim synth --signal}, which writes a 16-bit WAV file. */
final class SynthSignal {
  static final Setting<MadeSignal> SIGNAL =
      Setting.choice(
          "signal",
          "Make this signal, as WAV, in place of a trace from a histogram.",
          List.of(MadeSignal.values()));
  static final Setting<Long> LENGTH =
      Setting.of("length", "SPAN", "The signal's length. Default: 1m.", Spans::parseNanos);
  static final Setting<Boolean> REAL_TIME =
      Setting.toggle("real_time", "Write the signal no faster than a device would.");

  /** Those that only a signal has. */
  static final List<Setting<?>> SETTINGS = List.of(SIGNAL, LENGTH, REAL_TIME);

  private static final int WRITES_A_SECOND = 8;

  private final MadeSignal signal;
  private final int rate;
  private final long frames;
  private final boolean paced;

  SynthSignal(MadeSignal signal, Settings given) {
    for (Setting<?> setting : given.given()) {
      if (!SETTINGS.contains(setting) && !setting.equals(SignalFlags.SAMPLE_RATE)) {
        throw setting.fault("a signal has no use for it");
      }
    }
    double asked = given.get(SignalFlags.SAMPLE_RATE, (double) signal.usualRate());
    if (asked != Math.rint(asked) || asked < 2000 || asked > 1e6) {
      throw SignalFlags.SAMPLE_RATE.fault("must be a whole number from 2000 to 1000000");
    }
    this.signal = signal;
    rate = (int) asked;
    frames = Math.round(given.get(LENGTH, 60_000_000_000L) / 1e9 * rate);
    paced = given.get(REAL_TIME, false);
  }

  void write(OutputStream out, BitSource bits) throws IOException {
    out.write(WavWriter.header(Encoding.named("s16le"), 1, rate, frames * Short.BYTES));
    DoubleSupplier readings = signal.readings(rate, frames, bits);
    ByteBuffer piece =
        ByteBuffer.allocate(rate / WRITES_A_SECOND * Short.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    long start = System.nanoTime();
    for (long made = 0; made < frames; piece.clear()) {
      for (; piece.hasRemaining() && made < frames; made++) {
        piece.putShort((short) Math.round(readings.getAsDouble() * Short.MAX_VALUE));
      }
      if (paced) {
        LockSupport.parkNanos(start + Math.round(made * 1e9 / rate) - System.nanoTime());
      }
      out.write(piece.array(), 0, piece.position());
    }
  }
}
