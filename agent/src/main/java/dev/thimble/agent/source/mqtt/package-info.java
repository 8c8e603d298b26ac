/** Readings that others publish to an MQTT broker. */
package dev.thimble.agent.source.mqtt;
