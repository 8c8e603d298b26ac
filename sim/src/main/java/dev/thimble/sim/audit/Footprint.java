package dev.thimble.sim.audit;

/**
 * What one structure costs, measured while it is in use.
 *
 * @param name its sampler, table or stream
 * @param kind {@code sampler}, {@code table} or {@code stream}
 * @param method its sampler or table
 * @param size its items
 * @param stateBits what it counts as its state
 * @param fieldBits what its primitive fields and arrays really hold
 * @param boundBits the least that any structure for its job must hold
 * @param heapBytes its deep size on this JVM
 * @param heapBytes32 an estimate of that on a 32-bit JVM
 * @param allocatedBytesPerEvent for each event offered, or each draw from a table
 */
public record Footprint(
    String name,
    String kind,
    String method,
    int size,
    long stateBits,
    long fieldBits,
    long boundBits,
    long heapBytes,
    long heapBytes32,
    double allocatedBytesPerEvent) {}
