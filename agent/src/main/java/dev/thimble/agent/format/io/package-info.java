/**
 * What the readers of all formats share: buffered bytes, gzip, encodings and the input settings.
 */
package dev.thimble.agent.format.io;
