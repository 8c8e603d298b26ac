/** The settings that say how a stream is sampled and where its windows end. */
package dev.thimble.agent.window.spec;
