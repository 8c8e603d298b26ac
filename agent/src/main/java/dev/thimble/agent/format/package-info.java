/** Turns bytes into events. It finds a trace's format from its content, and knows no devices. */
package dev.thimble.agent.format;
