/** Writes windows, or the packets they kept, to rotating files. */
package dev.thimble.agent.output.file;
