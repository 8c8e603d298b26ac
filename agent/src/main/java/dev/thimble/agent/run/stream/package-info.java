/** One live stream: its source, its open window and its checkpoints. */
package dev.thimble.agent.run.stream;
