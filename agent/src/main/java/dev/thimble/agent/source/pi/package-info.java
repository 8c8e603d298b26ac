/** GPIO lines and I2C chips, through Pi4J's native libraries. */
package dev.thimble.agent.source.pi;
