package dev.thimble.agent.support;

import java.io.File;

/** The two kinds of time. A board's wall clock jumps, so only the monotonic one ends windows. */
public interface Clock {
  /** The machine's clocks. */
  Clock SYSTEM =
      new Clock() {
        // No board has run this before 2020.
        private static final long EARLIEST_MILLIS = 1_577_836_800_000L;

        private volatile boolean set;

        @Override
        public boolean isSet() {
          if (!set) {
            File timesync = new File("/run/systemd/timesync");
            set =
                System.currentTimeMillis() > EARLIEST_MILLIS
                    && (!timesync.isDirectory() || new File(timesync, "synchronized").exists());
          }
          return set;
        }

        @Override
        public long monotonic() {
          return System.nanoTime();
        }

        @Override
        public long wall() {
          return System.currentTimeMillis() * 1_000_000;
        }

        @Override
        public String boot() {
          return KernelText.read("/proc/sys/kernel/random/boot_id");
        }
      };

  /** Nanoseconds that never step, and mean the same to every process of one boot. */
  long monotonic();

  /** Nanoseconds since the epoch, as far as the machine knows. */
  long wall();

  /** False while the wall clock is known to wait for the network's time, as a Pi's does at boot. */
  default boolean isSet() {
    return true;
  }

  /** A name for this boot, or nothing if it has none. */
  String boot();
}
