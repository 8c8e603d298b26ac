package dev.thimble.sim.audit;

/**
 * What one structure costs, measured while it is in use. A stream's figures are for all its columns
 * and keys.
 *
 * @param name its sampler, table or stream
 * @param kind "sampler", "table", "counter" or "stream"
 * @param method its sampler or table
 * @param size its items
 * @param series how many samplers it has when every key is in use
 * @param bits what it counts as its state
 * @param boundBits the least that any sampler or table for its job must hold
 * @param sample the objects of its samplers and their slots, or of its table
 * @param total all its objects: also the census, the sums, the extremes and the keys
 * @param allocatedBytesPerEvent for each record offered, or each draw from a table
 */
public record Footprint(
    String name,
    String kind,
    String method,
    int size,
    long series,
    Bits bits,
    long boundBits,
    ObjectGraph sample,
    ObjectGraph total,
    double allocatedBytesPerEvent) {
  /**
   * The state that a structure reports.
   *
   * @param state of its samplers and their slots, or of its table
   * @param census of its censuses
   * @param stats of its sums, its extremes and its counts of fractions
   */
  public record Bits(long state, long census, long stats) {}
}
