/** A bounded queue of the messages that a server has not taken yet, on disk or in memory. */
package dev.thimble.agent.store.spool;
