package dev.thimble.agent.format.text;

import dev.thimble.agent.support.InputException;

/** A layout lacks the column that was asked for, or has none that holds numbers. */
final class NoColumnException extends InputException {
  private static final long serialVersionUID = 1L;

  NoColumnException(String message) {
    super(message);
  }
}
