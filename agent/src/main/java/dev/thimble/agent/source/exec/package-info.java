/** A program's standard output. */
package dev.thimble.agent.source.exec;
