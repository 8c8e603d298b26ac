package dev.thimble.agent.format.io;

import dev.thimble.agent.support.Diagnostics;

/** What a reader tells the user, unless it was asked to be quiet. */
public record Notices(boolean quiet) {
  /** Reports a choice that the reader made. */
  public void info(String message) {
    if (!quiet) {
      Diagnostics.info(message);
    }
  }

  /** Reports something that the result lacks. */
  public void warn(String message) {
    if (!quiet) {
      Diagnostics.warn(message);
    }
  }
}
