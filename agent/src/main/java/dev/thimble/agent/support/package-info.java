/** Errors, logging, clocks and backoff, which every room may use. */
package dev.thimble.agent.support;
