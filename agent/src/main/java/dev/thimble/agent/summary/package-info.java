/**
 * A window's result: what it holds, the answers it gives, its merge, and its JSON in both
 * directions.
 */
package dev.thimble.agent.summary;
