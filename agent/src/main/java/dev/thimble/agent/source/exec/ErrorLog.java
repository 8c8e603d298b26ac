package dev.thimble.agent.source.exec;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.thimble.agent.source.process.ErrorLines;
import dev.thimble.agent.support.Diagnostics;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** Passes a program's standard error to the log: a burst of lines, and then one a minute. */
final class ErrorLog extends ErrorLines {
  static final int BURST = 20;
  private static final long NANOS_A_LINE = TimeUnit.MINUTES.toNanos(1);

  private final String program;
  private final LongSupplier clock;
  private long paidUntil;
  private long leftOut;

  ErrorLog(String program, LongSupplier clock) {
    this.program = program;
    this.clock = clock;
    paidUntil = clock.getAsLong();
  }

  @Override
  protected synchronized void accept(byte[] line, int length) {
    super.accept(line, length);
    long now = clock.getAsLong();
    long owed = Math.max(0, paidUntil - now);
    if (owed > (BURST - 1) * NANOS_A_LINE) {
      leftOut++;
      return;
    }
    paidUntil = now + owed + NANOS_A_LINE;
    String gap = leftOut == 0 ? "" : " (after " + leftOut + " lines that are left out)";
    leftOut = 0;
    Diagnostics.warn(program + ": " + new String(line, 0, length, UTF_8) + gap);
  }
}
