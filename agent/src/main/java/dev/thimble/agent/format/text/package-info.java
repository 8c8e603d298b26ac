/**
 * Reads lines of text as records. Each folder uses only those before it: {@code scan}, {@code
 * syntax}, {@code column}, {@code time}, {@code layout}, then {@code infer} and {@code bulk}.
 */
package dev.thimble.agent.format.text;
