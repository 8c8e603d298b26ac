/** What a user asks of a result: quantiles, fractions and top talkers. */
package dev.thimble.agent.query;
