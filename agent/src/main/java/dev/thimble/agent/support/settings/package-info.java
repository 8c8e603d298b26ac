/** Settings as users write them, in flags and in TOML, and the faults found in them. */
package dev.thimble.agent.support.settings;
