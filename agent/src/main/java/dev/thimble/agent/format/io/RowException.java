package dev.thimble.agent.format.io;

import dev.thimble.agent.support.InputException;

/** A fault in one record. The reader has passed it, and can go on with the next. */
public final class RowException extends InputException {
  private static final long serialVersionUID = 1L;

  /** The message names the file, the place and the cause. */
  public RowException(String message) {
    super(message);
  }
}
