/** Captures live packets through tcpdump. */
package dev.thimble.agent.source.packets;
