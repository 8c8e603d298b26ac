package dev.thimble.agent.source.sysfs;

import dev.thimble.agent.source.sensor.Probe;
import dev.thimble.agent.source.sensor.Sensor;
import java.io.File;

/** A sensor whose reading is computed from a few of the kernel's files. */
abstract class FileSensor implements Sensor {
  private static final KernelFile[] NONE = {};

  private final String quantity;
  private final String unit;

  FileSensor(String quantity, String unit) {
    this.quantity = quantity;
    this.unit = unit;
  }

  /** Finds the files, or fails with advice. */
  abstract File[] locate();

  /** Takes a reading from the files that {@link #locate} gave. */
  abstract double read(KernelFile[] files);

  @Override
  public final String quantity() {
    return quantity;
  }

  @Override
  public String unit() {
    return unit;
  }

  @Override
  public final Probe newProbe() {
    return new OpenFiles();
  }

  private final class OpenFiles implements Probe {
    private volatile KernelFile[] files = NONE;

    @Override
    public double read() {
      if (files.length == 0 || isStale()) {
        disconnect();
        File[] paths = locate();
        KernelFile[] found = new KernelFile[paths.length];
        for (int i = 0; i < paths.length; i++) {
          found[i] = new KernelFile(paths[i]);
        }
        files = found;
      }
      return FileSensor.this.read(files);
    }

    @Override
    public boolean isStale() {
      for (KernelFile file : files) {
        if (file.isStale()) {
          return true;
        }
      }
      return false;
    }

    @Override
    public void disconnect() {
      for (KernelFile file : files) {
        file.close();
      }
      files = NONE;
    }
  }
}
