package dev.thimble.agent.support;

/** A bad value for a setting that is both a flag and a configuration key. */
public final class SettingException extends UsageException {
  private static final long serialVersionUID = 1L;

  private final String key;
  private final String problem;

  /** {@code key} is spelled as in a configuration, such as {@code value_bits}. */
  public SettingException(String key, String problem) {
    super("--" + key.replace('_', '-') + ": " + problem);
    this.key = key;
    this.problem = problem;
  }

  /** The configuration key. */
  public String key() {
    return key;
  }

  /** What is wrong, without the flag's name. */
  public String problem() {
    return problem;
  }
}
