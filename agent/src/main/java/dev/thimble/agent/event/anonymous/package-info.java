/** The secret key that replaces addresses before they leave. */
package dev.thimble.agent.event.anonymous;
