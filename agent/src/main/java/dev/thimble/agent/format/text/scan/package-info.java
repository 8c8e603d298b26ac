/** Cuts the bytes of a text into records: lines, or the elements of JSON. */
package dev.thimble.agent.format.text.scan;
