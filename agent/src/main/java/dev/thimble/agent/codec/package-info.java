/** Numbers, text and times as JSON. */
package dev.thimble.agent.codec;
