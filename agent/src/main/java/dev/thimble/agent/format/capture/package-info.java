/** Reads and writes pcap and pcapng, and decodes a packet's addresses and ports. */
package dev.thimble.agent.format.capture;
