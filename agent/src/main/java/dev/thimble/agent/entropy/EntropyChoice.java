package dev.thimble.agent.entropy;

import org.jspecify.annotations.Nullable;

/**
 * Where a user wants random bits to come from.
 *
 * @param name {@code auto}, {@code hwrng}, {@code os} or a file; of no account if there is a seed
 * @param seed the seed of a repeatable run
 */
public record EntropyChoice(String name, @Nullable Long seed) {
  /** The hardware generator if it works, else the OS. */
  public static final EntropyChoice AUTO = new EntropyChoice("auto", null);
}
