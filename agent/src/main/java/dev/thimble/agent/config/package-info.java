/**
 * Reads a configuration file. The catalogs here are the one place that knows every source and
 * output.
 */
package dev.thimble.agent.config;
