package dev.thimble.agent.support;

/** Bad usage or configuration. Its message is all that the user sees; the exit status is 2. */
public class UsageException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** The message names the flag or key, and what it may be. */
  public UsageException(String message) {
    super(message);
  }

  /** As above, keeping the cause for a debugger. */
  public UsageException(String message, Throwable cause) {
    super(message, cause);
  }
}
