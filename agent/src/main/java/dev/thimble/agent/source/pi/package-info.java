/** GPIO lines and I2C chips, through Pi4J. */
package dev.thimble.agent.source.pi;
