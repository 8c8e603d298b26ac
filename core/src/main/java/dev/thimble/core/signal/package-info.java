/** Measures blocks of sound or vibration: their level, their peak and how spiky they are. */
package dev.thimble.core.signal;
