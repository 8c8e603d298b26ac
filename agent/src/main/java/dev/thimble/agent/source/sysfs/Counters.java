package dev.thimble.agent.source.sysfs;

import dev.thimble.agent.source.sensor.Sensor;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Nearest;
import dev.thimble.agent.support.SettingException;
import java.io.File;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** Figures from /proc, which every Linux machine has. */
final class Counters {
  static final List<String> NAMES = List.of("cpu", "load", "memory");

  private Counters() {}

  static Sensor sensor(String name, File proc) {
    return switch (name) {
      case "cpu" -> new Cpu(new File(proc, "stat"));
      case "load" ->
          new Counter(name, "", new File(proc, "loadavg")) {
            @Override
            double read(KernelFile[] files) {
              return files[0].load().number();
            }
          };
      case "memory" ->
          new Counter(name, "%", new File(proc, "meminfo")) {
            @Override
            double read(KernelFile[] files) {
              double total = files[0].load().numberAfter("MemTotal:");
              return percent(total - files[0].numberAfter("MemAvailable:"), total);
            }
          };
      default ->
          throw new SettingException(
              "source", "no kernel counter \"" + name + "\"; " + Nearest.among(name, NAMES));
    };
  }

  private static double percent(double part, double whole) {
    return Math.rint(Math.max(0, Math.min(1, part / whole)) * 1e5) / 1e3;
  }

  private abstract static class Counter extends FileSensor {
    private final File file;

    Counter(String name, String unit, File file) {
      super(name, unit);
      this.file = file;
    }

    @Override
    final File[] locate() {
      return new File[] {file};
    }
  }

  /** The busy share of all cores since the reading before. */
  private static final class Cpu extends Counter {
    private static final long FIRST_SPAN = 100_000_000;
    private static final long JIFFY = 10_000_000;
    private static final int MOST_JIFFIES = 50;

    private double busy;
    private double total;

    Cpu(File stat) {
      super("cpu", "%", stat);
    }

    @Override
    synchronized double read(KernelFile[] files) {
      if (total == 0) {
        update(files[0]);
        LockSupport.parkNanos(FIRST_SPAN);
      }
      double busyBefore = busy;
      double totalBefore = total;
      for (int waits = 0; waits < MOST_JIFFIES; waits++) {
        update(files[0]);
        if (total > totalBefore) {
          return percent(busy - busyBefore, total - totalBefore);
        }
        LockSupport.parkNanos(JIFFY);
      }
      throw new InputException("the kernel's count of processor time stands still");
    }

    private void update(KernelFile stat) {
      double userNiceSystem = stat.load().numberAfter("cpu ") + stat.number() + stat.number();
      double idleAndWaiting = stat.number() + stat.number();
      busy = userNiceSystem + stat.number() + stat.number() + stat.number();
      total = busy + idleAndWaiting;
    }
  }
}
