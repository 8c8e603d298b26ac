package dev.thimble.sim.cli;

import dev.thimble.agent.entropy.OsBits;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that every simulator command takes, as a picocli mixin. */
public final class SimFlags {
  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Make the run repeatable. Default: random bits from the operating system.")
  private @Nullable Long seed;

  @Option(names = "--json", description = "Print one JSON object a line.")
  private boolean json;

  /** Whether results are wanted as JSON Lines. */
  public boolean json() {
    return json;
  }

  /** The seed, or null when the bits come from the operating system. */
  public @Nullable Long seed() {
    return seed;
  }

  /** A new source for stream 0. */
  public BitSource bits() {
    return bits(0);
  }

  /** A new source, unrelated to those of other streams: one for each trial or device. */
  public BitSource bits(long stream) {
    return seed == null ? new OsBits() : new SeededBits(seed, stream);
  }
}
