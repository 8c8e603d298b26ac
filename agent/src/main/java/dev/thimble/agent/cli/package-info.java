/** The commands of thimble-agent: flags in, an exit status out. */
package dev.thimble.agent.cli;
