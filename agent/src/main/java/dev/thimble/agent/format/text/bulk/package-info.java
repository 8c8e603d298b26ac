/** The fast path: parses runs of plain rows in tight loops, on several threads. */
package dev.thimble.agent.format.text.bulk;
