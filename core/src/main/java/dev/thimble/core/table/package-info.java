/** Draws from fixed weights. Start with {@link dev.thimble.core.table.TableKind}. */
package dev.thimble.core.table;
