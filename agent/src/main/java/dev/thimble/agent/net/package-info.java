/** What sources and outputs share to reach another machine: addresses, TLS and secrets. */
package dev.thimble.agent.net;
