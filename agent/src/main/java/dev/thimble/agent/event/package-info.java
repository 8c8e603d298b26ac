/** An event, the reader that stands on it, and its shape. All later rooms speak in these terms. */
package dev.thimble.agent.event;
