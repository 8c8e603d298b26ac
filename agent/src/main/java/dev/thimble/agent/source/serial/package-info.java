/** Lines from a serial port. */
package dev.thimble.agent.source.serial;
