/** Hands each window to a program, such as one that drives a modem. */
package dev.thimble.agent.output.exec;
