/** The stored formats. */
package dev.thimble.agent.store;
