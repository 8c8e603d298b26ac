package dev.thimble.agent.summary;

import dev.thimble.agent.item.Subject;
import dev.thimble.core.stream.SamplerKind;
import org.jspecify.annotations.Nullable;

/**
 * How a sample was drawn: what its error bound and a merge need to know.
 *
 * @param kind the sampler
 * @param subject what the items are
 * @param valueName the column, key or sensor that the values came from
 * @param population what it was drawn from: a number of events, or the total weight of independent
 *     draws. For {@code weighted} and {@code distinct}: the sample's size if that is all there is,
 *     else {@link #MORE}
 * @param logThreshold for {@code weighted}, the logarithm of the smallest key left out; infinite if
 *     none was, and for other samplers
 * @param sketch for {@code distinct}, the saved sampler, if its hashes are shared
 */
public record Design(
    SamplerKind kind,
    Subject subject,
    String valueName,
    long population,
    double logThreshold,
    byte @Nullable [] sketch) {
  /** A population that is larger than the sample, by an unknown number. */
  public static final long MORE = Long.MAX_VALUE;

  /** The name of values whose column has none, or is unknown. */
  public static final String UNNAMED = "value";

  /** Whether it is known what the values measure. */
  public boolean isNamed() {
    return !valueName.equals(UNNAMED);
  }

  /** The same for another population, and without a sketch. */
  public Design withPopulation(long other) {
    return new Design(kind, subject, valueName, other, logThreshold, null);
  }

  /** The same under another name for its values. */
  public Design withValueName(String name) {
    return new Design(kind, subject, name, population, logThreshold, sketch);
  }

  /** A design with no threshold and no sketch. */
  public Design(SamplerKind kind, Subject subject, String valueName, long population) {
    this(kind, subject, valueName, population, Double.POSITIVE_INFINITY, null);
  }
}
