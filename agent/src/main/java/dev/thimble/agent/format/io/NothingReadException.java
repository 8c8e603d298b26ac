package dev.thimble.agent.format.io;

import dev.thimble.agent.support.InputException;

/** A text has ended, and the column that was guessed or named gave no reading at all. */
public final class NothingReadException extends InputException {
  private static final long serialVersionUID = 1L;

  /** The message names the file, shows a line, and ends in a command. */
  public NothingReadException(String message) {
    super(message);
  }
}
