/**
 * Picks m of n positions, when n is known. Start with {@link dev.thimble.core.subset.PickMethod}.
 */
package dev.thimble.core.subset;
