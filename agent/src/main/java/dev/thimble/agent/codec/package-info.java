/** Numbers, text and columns as bytes and as JSON. */
package dev.thimble.agent.codec;
