/** Routes each event to the series of its column and key, and cuts the stream into windows. */
package dev.thimble.agent.window;
