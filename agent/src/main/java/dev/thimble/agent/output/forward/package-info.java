/**
 * Store and forward, for the outputs that promise delivery: a spool, a thread that empties it,
 * retries, and a place apart for what a server will not take.
 */
package dev.thimble.agent.output.forward;
