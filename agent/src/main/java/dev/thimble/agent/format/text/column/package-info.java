/** What the first records show: cells, columns and their names. */
package dev.thimble.agent.format.text.column;
