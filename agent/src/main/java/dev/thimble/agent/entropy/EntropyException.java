package dev.thimble.agent.entropy;

import dev.thimble.agent.support.InputException;

/** The random bits gave out in the middle of a draw, so the open window is no longer fair. */
public final class EntropyException extends InputException {
  private static final long serialVersionUID = 1L;

  EntropyException(String message) {
    super(message);
  }
}
