package dev.thimble.agent.format.io;

import dev.thimble.agent.support.InputException;

/** A fault in a text after which no later row can be trusted, unlike one bad row. */
public final class LayoutException extends InputException {
  private static final long serialVersionUID = 1L;

  /** The message names the file, the place and the cause. */
  public LayoutException(String message) {
    super(message);
  }
}
