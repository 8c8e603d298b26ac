/**
 * Where random bits come from: the hardware RNG behind health tests, the system, a file or a seed.
 */
package dev.thimble.agent.entropy;
