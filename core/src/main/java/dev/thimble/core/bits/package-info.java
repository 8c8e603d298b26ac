/**
 * Packed arrays, rank and select, and wide arithmetic: what keeps the samplers and tables small.
 */
package dev.thimble.core.bits;
