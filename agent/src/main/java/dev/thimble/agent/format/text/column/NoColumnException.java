package dev.thimble.agent.format.text.column;

import dev.thimble.agent.support.InputException;

/** A layout lacks the column that was asked for, or has none that holds numbers. */
public final class NoColumnException extends InputException {
  private static final long serialVersionUID = 1L;

  public NoColumnException(String message) {
    super(message);
  }
}
