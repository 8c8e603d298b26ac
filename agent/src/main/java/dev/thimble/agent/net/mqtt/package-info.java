/** A session with an MQTT broker, for those who publish and those who subscribe. */
package dev.thimble.agent.net.mqtt;
