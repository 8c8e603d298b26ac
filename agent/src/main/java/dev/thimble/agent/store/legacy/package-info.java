/** Reads what versions 1 and 2 of the stored formats wrote. Nothing writes them any more. */
package dev.thimble.agent.store.legacy;
