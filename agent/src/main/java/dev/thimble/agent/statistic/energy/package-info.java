/** Means by energy: {@code leq} for decibels, and {@code rms} for the rms of blocks. */
package dev.thimble.agent.statistic.energy;
