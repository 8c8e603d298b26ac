package dev.thimble.agent.entropy;

import java.util.HashMap;
import java.util.Map;

/** Gives each of many streams its own bits, and opens every device or file once. */
public final class Entropies implements AutoCloseable {
  private final Map<String, Entropy> opened = new HashMap<>();

  /** Bits for stream number {@code stream}; from one seed, each number gets unrelated ones. */
  public StreamEntropy newStream(EntropyChoice choice, long stream) {
    Long seed = choice.seed();
    if (seed != null) {
      return Entropy.seeded(seed, stream);
    }
    Entropy entropy = opened.get(choice.name());
    if (entropy == null) {
      entropy = Entropy.open(choice.name());
      opened.put(choice.name(), entropy);
    }
    return entropy.newStream();
  }

  @Override
  public void close() {
    for (Entropy entropy : opened.values()) {
      entropy.close();
    }
  }
}
