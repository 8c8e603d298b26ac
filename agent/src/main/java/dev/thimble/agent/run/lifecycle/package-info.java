/** The threads of a run, the reasons that end it, and what systemd is told. */
package dev.thimble.agent.run.lifecycle;
