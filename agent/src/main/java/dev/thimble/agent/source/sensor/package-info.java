/** What a polled sensor is, and the reader that turns its readings into events. */
package dev.thimble.agent.source.sensor;
