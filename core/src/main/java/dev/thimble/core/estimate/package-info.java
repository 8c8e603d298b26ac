/**
 * Answers about a stream: the census and the sums count every event, and the intervals say how far
 * a sample's answer may be from the truth.
 */
package dev.thimble.core.estimate;
