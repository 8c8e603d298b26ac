package dev.thimble.agent.event;

import java.io.IOException;

/** Writes rows or packets from {@link Event#copyRecord} as a file in their source's format. */
public interface RecordWriter {
  /** Writes one record, after whatever header it needs. */
  void write(byte[] record, int offset, int length) throws IOException;

  /** Completes the file, which is valid even if no record was written. */
  void finish() throws IOException;
}
