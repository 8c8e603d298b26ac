/**
 * Samplers for a stream of unknown length. Start with {@link dev.thimble.core.stream.DoubleSummary}
 * for numbers, and with {@link dev.thimble.core.stream.SamplerKind} for any other payload.
 */
package dev.thimble.core.stream;
