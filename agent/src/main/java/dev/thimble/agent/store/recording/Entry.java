package dev.thimble.agent.store.recording;

import dev.thimble.agent.store.frame.FrameFormat;

/** The byte that starts each entry of a recording; {@code docs/formats.md} has their layout. */
final class Entry {
  static final FrameFormat FORMAT = new FrameFormat("recording", "THMBRCRD");

  /** The tag of the section that holds a frame's entries. */
  static final int SECTION = 1;

  static final int BEGIN = 1;
  static final int RANDOM_BYTE = 2;
  static final int WHOLE_EVENT = 3;
  static final int REAL_EVENT = 4;
  static final int CLOSE = 5;
  static final int SERIES = 6;
  static final int ALARM = 7;

  private Entry() {}
}
