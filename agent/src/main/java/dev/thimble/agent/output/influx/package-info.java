/** Writes each window's answers to InfluxDB, as a line of its line protocol. */
package dev.thimble.agent.output.influx;
