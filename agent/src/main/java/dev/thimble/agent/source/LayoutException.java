package dev.thimble.agent.source;

import dev.thimble.agent.error.InputException;

/** A fault in a text after which no later row can be trusted, unlike one bad row. */
public final class LayoutException extends InputException {
  private static final long serialVersionUID = 1L;

  /** The message names the file, the place and the cause. */
  public LayoutException(String message) {
    super(message);
  }
}
