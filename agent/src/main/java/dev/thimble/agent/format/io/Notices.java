package dev.thimble.agent.format.io;

import org.tinylog.Logger;

/** What a reader tells the user, unless it was asked to be quiet. */
public record Notices(boolean quiet) {
  /** Reports a choice that the reader made. */
  public void info(String message) {
    if (!quiet) {
      Logger.info("{}", message);
    }
  }

  /** Reports something that the result lacks. */
  public void warn(String message) {
    if (!quiet) {
      Logger.warn("{}", message);
    }
  }
}
