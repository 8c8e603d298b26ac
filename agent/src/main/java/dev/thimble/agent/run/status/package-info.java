/** Lets the owner of the state folder ask the running agent how it is. */
package dev.thimble.agent.run.status;
