/** The sensors that the kernel drives, and its own counters. */
package dev.thimble.agent.source.sysfs;
