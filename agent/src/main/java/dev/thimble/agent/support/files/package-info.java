/** Writes files safely: whole or not at all, and under harmless names. */
package dev.thimble.agent.support.files;
