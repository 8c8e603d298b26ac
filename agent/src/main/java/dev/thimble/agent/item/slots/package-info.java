/** The packed columns in which an open window keeps its chosen events. */
package dev.thimble.agent.item.slots;
