package dev.thimble.agent.source.alsa;

import dev.thimble.agent.source.process.ErrorLines;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads the standard error of {@code arecord -v}: its true rate, its overruns and its complaints.
 */
final class ArecordMessages extends ErrorLines {
  private static final Pattern SETUP = Pattern.compile(" +(rate|buffer_size) *: (\\d{1,10})");
  private static final Pattern OTHER_RATE =
      Pattern.compile("Warning: rate .* got = (\\d{1,10})Hz.*");
  private static final Pattern OVERRUN =
      Pattern.compile(".*overrun.*?(?:at least (\\d{1,12}(?:\\.\\d+)?) ms.*)?");

  private final double askedRate;
  private final CountDownLatch rateKnown = new CountDownLatch(1);
  private final AtomicLong lostFrames = new AtomicLong();
  private volatile long rate;
  private volatile long lastOverrun;
  private long bufferFrames;

  ArecordMessages(double askedRate) {
    this.askedRate = askedRate;
  }

  /** The rate at which the card runs, or 0 if arecord does not tell within a second. */
  long awaitRate() throws InterruptedException {
    return rateKnown.await(1, TimeUnit.SECONDS) ? rate : 0;
  }

  /** The frames lost since the last call. */
  long takeLostFrames() {
    return lostFrames.getAndSet(0);
  }

  /** The {@link System#nanoTime} at which the last overrun was reported. */
  long lastOverrun() {
    return lastOverrun;
  }

  @Override
  protected void accept(byte[] bytes, int length) {
    String line = new String(bytes, 0, length, StandardCharsets.UTF_8);
    Matcher setup = SETUP.matcher(line);
    Matcher otherRate = OTHER_RATE.matcher(line);
    Matcher overrun = OVERRUN.matcher(line);
    // A converting device lists its own setup first, and then the card's.
    if (setup.matches() && setup.group(1).equals("rate")) {
      noteRate(setup.group(2));
    } else if (setup.matches()) {
      bufferFrames = bufferFrames == 0 ? Long.parseLong(setup.group(2)) : bufferFrames;
    } else if (otherRate.matches()) {
      noteRate(otherRate.group(1));
    } else if (overrun.matches() || line.startsWith("Suspended")) {
      // Its figure is the time since the card's buffer filled up. All in that buffer is lost too.
      String millis = overrun.matches() ? overrun.group(1) : null;
      double stopped = millis == null ? 0 : Double.parseDouble(millis) * askedRate / 1000;
      lastOverrun = System.nanoTime();
      lostFrames.addAndGet(Math.max(1, bufferFrames + Math.round(stopped)));
    } else if (!line.startsWith(" ") && !line.matches("(Recording|Its setup|Slave|.* PCM\\b).*")) {
      super.accept(bytes, length);
    }
  }

  private void noteRate(String digits) {
    rate = rate == 0 ? Long.parseLong(digits) : rate;
    rateKnown.countDown();
  }
}
