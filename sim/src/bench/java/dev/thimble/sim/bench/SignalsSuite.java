package dev.thimble.sim.bench;

import com.sun.management.ThreadMXBean;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.signal.Encoding;
import dev.thimble.agent.format.signal.WavWriter;
import dev.thimble.core.random.SeededBits;
import dev.thimble.sim.synth.MadeSignal;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleSupplier;

/** 48 kHz stereo: a long recording against sox, and a live stream's share of a core. */
final class SignalsSuite implements Suite {
  private static final int RATE = 48_000;
  private static final int BLOCKS_A_SECOND = 8;
  private static final int BLOCK_BYTES = RATE / BLOCKS_A_SECOND * 2 * Short.BYTES;
  private static final int RECORDED_SECONDS = 1800;
  private static final int WARM_SECONDS = 20;
  private static final int LIVE_SECONDS = 60;

  // A minute of sound, which the longer signals repeat.
  private final byte[] minute = streetInStereo();

  @Override
  public void run(Report report) throws IOException, InterruptedException {
    Table costs = report.table("live", "48 kHz stereo, `level_a`", "Thimble", "target", "result");
    try (MadeFile file = new MadeFile(this::writeRecording)) {
      file.race(
          report,
          "`rms`, `peak` and `kurtosis` of half an hour of 48 kHz stereo",
          file.sample("--column", "rms", "--column", "peak", "--column", "kurtosis"),
          new MadeFile.Peer("sox FILE -n stats", 3, Target.faster(3)));
      double garbage = garbageOfABlock(file.path());
      costs.row("bytes allocated for a block", garbage, "0", Target.verdict(garbage == 0));
    }
    double percent = livePercentOfACore();
    costs.row("live, % of a core", percent, "at most 1", Target.verdict(percent <= 1));
  }

  private static byte[] streetInStereo() {
    int frames = 60 * RATE;
    DoubleSupplier left = MadeSignal.STREET.readings(RATE, frames, new SeededBits(1, 0));
    DoubleSupplier right = MadeSignal.STREET.readings(RATE, frames, new SeededBits(1, 1));
    ByteBuffer bytes = ByteBuffer.allocate(frames * 2 * Short.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    while (bytes.hasRemaining()) {
      bytes.putShort((short) (left.getAsDouble() * Short.MAX_VALUE));
      bytes.putShort((short) (right.getAsDouble() * Short.MAX_VALUE));
    }
    return bytes.array();
  }

  private static byte[] header(int seconds) {
    return WavWriter.header(
        Encoding.named("s16le"), 2, RATE, (long) seconds * BLOCKS_A_SECOND * BLOCK_BYTES);
  }

  private void writeRecording(Path file) throws IOException {
    try (OutputStream out = Files.newOutputStream(file)) {
      out.write(header(RECORDED_SECONDS));
      for (int seconds = 0; seconds < RECORDED_SECONDS; seconds += 60) {
        out.write(minute);
      }
    }
  }

  private static double garbageOfABlock(Path file) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    int blocks = RECORDED_SECONDS * BLOCKS_A_SECOND / 2;
    try (EventReader reader =
        Traces.open(file.toString(), ReadOptions.DEFAULTS.with(ReadOptions.COLUMN, "level_a"))) {
      long before = 0;
      // The first half is to warm up.
      for (int block = -blocks; block < blocks && reader.next(); block++) {
        before = block == 0 ? threads.getCurrentThreadAllocatedBytes() : before;
      }
      return (double) (threads.getCurrentThreadAllocatedBytes() - before) / blocks;
    }
  }

  // Through the launcher, as the service runs. Frames come every 125 ms, as they do from arecord.
  private double livePercentOfACore() throws IOException, InterruptedException {
    Path config = Files.createTempFile("thimble-bench", ".toml");
    Files.writeString(
        config, "[[stream]]\nsource = 'stdin'\ncolumn = 'level_a'\nattach = 'highest'\n");
    try (Watched agent = new Watched(List.of(Processes.agent(), "run", config.toString()))) {
      agent.feed(header(WARM_SECONDS + LIVE_SECONDS + 1), 0, header(0).length);
      play(agent, WARM_SECONDS);
      double before = agent.cpuSeconds();
      play(agent, LIVE_SECONDS);
      double percent = 100 * (agent.cpuSeconds() - before) / LIVE_SECONDS;
      if (!agent.stop().contains("\"leq\"")) {
        throw new IOException("the agent published no level: " + agent.printed());
      }
      return percent;
    } finally {
      Files.delete(config);
    }
  }

  private void play(Watched agent, int seconds) throws IOException, InterruptedException {
    long start = System.nanoTime();
    for (int block = 0; block < seconds * BLOCKS_A_SECOND; block++) {
      agent.feed(minute, block * BLOCK_BYTES % minute.length, BLOCK_BYTES);
      long due = start + TimeUnit.SECONDS.toNanos(block + 1L) / BLOCKS_A_SECOND;
      TimeUnit.NANOSECONDS.sleep(due - System.nanoTime());
    }
  }
}
