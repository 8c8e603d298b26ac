/**
 * The bytes of a snapshot, which the library and the agent both read and write. The module does not
 * export this package, and its classes may change in any release.
 */
package dev.thimble.core.codec;
