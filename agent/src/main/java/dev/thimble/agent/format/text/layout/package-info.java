/** Which columns to read and how: their roles, and the readers of their values. */
package dev.thimble.agent.format.text.layout;
