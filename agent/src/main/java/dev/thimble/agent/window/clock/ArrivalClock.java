package dev.thimble.agent.window.clock;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.window.spec.WindowRule;
import java.util.concurrent.TimeUnit;

/** Cuts a live stream by the board's monotonic clock, and stamps its windows by the wall clock. */
public final class ArrivalClock implements WindowClock {
  private static final long CLOCK_STEP = TimeUnit.SECONDS.toNanos(1);

  private final WindowRule rule;
  private final long span;
  private final Clock clock;

  // One moment, by the monotonic clock and by the wall clock.
  private long began;
  private long start;
  private long length;
  private boolean unset;

  /** Begins a window now. */
  public ArrivalClock(WindowRule rule, Clock clock) {
    this.rule = rule;
    this.clock = clock;
    span = rule.nanos();
    begin(clock.monotonic(), clock.wall());
  }

  private void begin(long monotonic, long wall) {
    began = monotonic;
    start = wall;
    length = rule.aligned() ? span - Math.floorMod(wall, span) : span;
    unset = !clock.isSet();
  }

  @Override
  public Verdict place(EventReader reader, long records) {
    return nanosLeft() <= 0 ? Verdict.AFTER : Verdict.INSIDE;
  }

  @Override
  public long room(long records) {
    return rule.events() > 0 ? rule.events() - records : Long.MAX_VALUE;
  }

  @Override
  public boolean isFull(long records) {
    return rule.events() > 0 && records >= rule.events();
  }

  @Override
  public long nanosLeft() {
    if (span == 0) {
      return Long.MAX_VALUE;
    }
    long lasted = clock.monotonic() - began;
    if (lasted >= length && rule.aligned()) {
      long wall = clock.wall();
      if (hasStepped(wall, lasted)) {
        // The window runs on to a boundary of the clock as it now is.
        start = wall - lasted;
        length = lasted + Math.floorMod(-wall, span);
      }
    }
    return length - lasted;
  }

  @Override
  public long arrival() {
    return clock.monotonic();
  }

  @Override
  public long began() {
    return began;
  }

  @Override
  public Label stamp(Label label, Timeline timeline) {
    return stamp(label, clock.monotonic() - began, clock.wall());
  }

  // If the wall clock was set during the window, its later reading is the one to trust.
  private Label stamp(Label label, long lasted, long wall) {
    boolean stepped = hasStepped(wall, lasted) || (wall < start && !rule.aligned());
    long from = stepped ? wall - lasted : start;
    return label.withSpan(from, Math.max(from, wall), true).with(Label.Flag.CLOCK_UNSET, unset);
  }

  @Override
  public Label end(Label label, Timeline timeline) {
    boolean over = nanosLeft() <= 0;
    long now = clock.monotonic();
    long wall = clock.wall();
    long lasted = now - began;
    Label stamped = stamp(label, lasted, wall);
    if (over && rule.aligned()) {
      long boundary = Math.max(start + length, wall - Math.floorMod(wall, span));
      stamped = stamped.withSpan(start, start + length, true);
      begin(now - (wall - boundary), boundary);
    } else {
      // Keeps to the grid of the first window, so that late wake-ups do not add up.
      begin(over ? now - lasted % span : now, wall);
    }
    return stamped;
  }

  @Override
  public boolean resume(Label saved, long savedBegan) {
    begin(savedBegan, saved.start());
    unset = saved.flags().contains(Label.Flag.CLOCK_UNSET);
    return span == 0 || (clock.monotonic() - began >= 0 && nanosLeft() > 0);
  }

  private boolean hasStepped(long wall, long lasted) {
    return Math.abs(wall - start - lasted) > CLOCK_STEP;
  }
}
