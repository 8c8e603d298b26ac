/** Sound cards, through the program arecord. */
package dev.thimble.agent.source.alsa;
