/** The one way that randomness enters, counted to the bit, and exact draws from it. */
package dev.thimble.core.random;
