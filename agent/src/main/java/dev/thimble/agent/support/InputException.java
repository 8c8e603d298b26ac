package dev.thimble.agent.support;

/** Bad input or a failed device. Its message is all that the user sees; the exit status is 1. */
public class InputException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** The message names the file, the place and the cause: {@code log.csv:14: no column "temp"}. */
  public InputException(String message) {
    super(message);
  }

  /** As above, keeping the cause for a debugger. */
  public InputException(String message, Throwable cause) {
    super(message, cause);
  }
}
