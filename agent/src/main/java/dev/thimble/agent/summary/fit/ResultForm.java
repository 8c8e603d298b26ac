package dev.thimble.agent.summary.fit;

import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.report.Report;

/** A way to send one result, with what a {@link Fitter} must know of its costs. */
public interface ResultForm {
  /** The result as it is sent. */
  byte[] encode(Report report);

  /**
   * The most bytes that any {@code size} of this window's events add as its sample, without their
   * records. It may depend on all that was counted, but not on which events were drawn. 0 if the
   * form has no sample.
   */
  long mostSampleBytes(Summary window, int size);

  /** The most bytes that one item's record adds, if with its header it has {@code length}. */
  long mostRecordBytes(EventKind kind, long length);

  /** About the bytes that one item adds, which may not depend on the draw either. */
  int usualItemBytes(Summary window);

  /** Whether it is text, whose label is never abridged . */
  boolean isText();
}
