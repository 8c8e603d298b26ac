package dev.thimble.sim.pick;

import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A file of fixed-size records, read in whole blocks.
 *
 * <p>It keeps the last block, so records asked for in rising order cost one read for each block
 * that they touch.
 */
public final class RecordFile implements AutoCloseable {
  private final Path path;
  private final RandomAccessFile file;
  private final long length;
  private final int recordBytes;
  private final byte[] block;
  private long heldBlock = -1;
  private long blocksRead;

  /** Opens a regular file, which must hold a whole number of records and at least one. */
  public RecordFile(Path path, int recordBytes, int blockBytes) {
    this.path = path;
    this.recordBytes = recordBytes;
    block = new byte[blockBytes];
    try {
      length = checkedLength(path, recordBytes);
      file = new RandomAccessFile(path.toFile(), "r");
    } catch (IOException e) {
      throw IoFaults.cannot("read", path, e);
    }
  }

  /** The number of records. */
  public long records() {
    return length / recordBytes;
  }

  /** The number of blocks in the file. */
  public long blocks() {
    return (length - 1) / block.length + 1;
  }

  /** Blocks read since {@link #restart}. */
  public long blocksRead() {
    return blocksRead;
  }

  /** Forgets the block it holds and the count, so that each pick is charged in full. */
  public void restart() {
    heldBlock = -1;
    blocksRead = 0;
  }

  /** Reads the record at a position, counted from 0. */
  public byte[] read(long position) {
    byte[] record = new byte[recordBytes];
    for (int filled = 0; filled < recordBytes; ) {
      long offset = position * recordBytes + filled;
      hold(offset / block.length);
      int inBlock = (int) (offset % block.length);
      int part = Math.min(recordBytes - filled, block.length - inBlock);
      System.arraycopy(block, inBlock, record, filled, part);
      filled += part;
    }
    return record;
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException e) {
      throw IoFaults.cannot("read", path, e);
    }
  }

  private void hold(long wanted) {
    if (wanted == heldBlock) {
      return;
    }
    long start = wanted * block.length;
    try {
      file.seek(start);
      file.readFully(block, 0, (int) Math.min(block.length, length - start));
    } catch (IOException e) {
      throw IoFaults.cannot("read", path + ": byte " + start, e);
    }
    heldBlock = wanted;
    blocksRead++;
  }

  private static long checkedLength(Path path, int recordBytes) throws IOException {
    if (path.toString().equals("-") || Files.exists(path) && !Files.isRegularFile(path)) {
      throw new InputException(
          path + ": pick needs a regular file to seek in; for a stream use thimble-agent sample");
    }
    long length = Files.size(path);
    if (length == 0) {
      throw new InputException(path + ": the file is empty");
    }
    if (length % recordBytes != 0) {
      throw new InputException(
          "%s: its %s bytes are not whole records of %s; %s are left over"
              .formatted(path, length, recordBytes, length % recordBytes));
    }
    return length;
  }
}
