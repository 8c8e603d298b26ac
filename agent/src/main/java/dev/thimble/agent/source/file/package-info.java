/** Follows a file as it grows, through rotation and truncation. */
package dev.thimble.agent.source.file;
