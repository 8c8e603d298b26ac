/** The events that a result keeps, as columns, with their bytes and their JSON. */
package dev.thimble.agent.item;
