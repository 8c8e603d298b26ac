/** What a live source is, and what sources share. Each kind has a folder below. */
package dev.thimble.agent.source;
