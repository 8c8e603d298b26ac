package dev.thimble.agent.source.pi;

import com.pi4j.library.linuxfs.LinuxFile;
import dev.thimble.agent.support.IoFaults;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.IntBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A chip on a Linux I2C bus of any board. It is reached by the block transfers of the kernel's
 * SMBus interface, which full I2C controllers and simpler ones both offer.
 *
 * <pre>
 * 0  direction   1  register   4  kind of transfer   8  pointer to 16     i2c_smbus_ioctl_data
 * 16 length      17 bytes                                                 i2c_smbus_data
 * </pre>
 */
final class SmbusChip implements Board.Chip {
  private static final long I2C_SLAVE = 0x0703;
  private static final long I2C_SMBUS = 0x0720;
  private static final int I2C_BLOCK_DATA = 8;
  private static final byte WRITE = 0;
  private static final byte READ = 1;
  private static final int POINTER = 8;
  private static final int BLOCK = 16;

  private final File node;
  private final int bus;
  private final int address;
  private final ByteBuffer request = direct(BLOCK + 34);
  private final IntBuffer pointers = direct(8).asIntBuffer().put(POINTER).put(BLOCK);
  private @Nullable LinuxFile file;

  SmbusChip(File node, int bus, int address) {
    this.node = node;
    this.bus = bus;
    this.address = address;
    try {
      connect();
    } catch (IOException e) {
      throw IoFaults.cannot("open", node, e);
    }
  }

  private static ByteBuffer direct(int bytes) {
    return ByteBuffer.allocateDirect(bytes).order(ByteOrder.nativeOrder());
  }

  private LinuxFile connect() throws IOException {
    // Opening for writing would create a file in the place of a bus that has gone.
    if (!node.exists()) {
      throw new IOException(node + " has gone");
    }
    LinuxFile opened = new LinuxFile(node.getPath(), "rw");
    try {
      opened.ioctl(I2C_SLAVE, address);
    } catch (IOException e) {
      opened.close();
      throw e;
    }
    file = opened;
    return opened;
  }

  @Override
  public int bus() {
    return bus;
  }

  @Override
  public void read(int register, byte[] into, int length) throws IOException {
    transfer(READ, register, length);
    request.get(BLOCK + 1, into, 0, length);
  }

  @Override
  public void write(int register, byte[] data, int length) throws IOException {
    request.put(BLOCK + 1, data, 0, length);
    transfer(WRITE, register, length);
  }

  private void transfer(byte direction, int register, int length) throws IOException {
    request.put(0, direction).put(1, (byte) register).putInt(4, I2C_BLOCK_DATA);
    request.put(BLOCK, (byte) length);
    LinuxFile open = file == null ? connect() : file;
    try {
      open.ioctl(I2C_SMBUS, request.rewind(), pointers.rewind());
    } catch (IOException e) {
      // The bus itself may be a new one, as after a USB adapter was unplugged.
      file = null;
      open.close();
      throw e;
    }
  }
}
