/**
 * Routes events to samplers, keeps the events that they choose, and cuts the stream into windows.
 */
package dev.thimble.agent.window;
