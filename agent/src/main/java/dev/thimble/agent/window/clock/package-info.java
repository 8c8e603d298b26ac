/** The clocks that end a window: the events' own, and the board's. */
package dev.thimble.agent.window.clock;
