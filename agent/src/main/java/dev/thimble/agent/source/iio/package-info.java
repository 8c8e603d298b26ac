/** Fast sensors, through the kernel's Industrial I/O buffers. The kernel calls a frame a scan. */
package dev.thimble.agent.source.iio;
