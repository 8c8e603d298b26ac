/** The answers that a result gives to what was asked. */
package dev.thimble.agent.summary.report;
