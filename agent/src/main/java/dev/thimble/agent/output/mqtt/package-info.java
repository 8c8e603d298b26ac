/** Publishes windows to an MQTT broker. */
package dev.thimble.agent.output.mqtt;
