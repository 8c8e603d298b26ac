/** Fair samples, exact counts and honest intervals, in fixed memory and few random bits. */
module dev.thimble.core {
  requires static org.jspecify;

  exports dev.thimble.core.bits;
  exports dev.thimble.core.estimate;
  exports dev.thimble.core.random;
  exports dev.thimble.core.signal;
  exports dev.thimble.core.stream;
  exports dev.thimble.core.subset;
  exports dev.thimble.core.table;
}
