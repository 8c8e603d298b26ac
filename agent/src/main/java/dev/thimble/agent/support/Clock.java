package dev.thimble.agent.support;

/** The two kinds of time. A board's wall clock jumps, so only the monotonic one ends windows. */
public interface Clock {
  /** The machine's clocks. */
  Clock SYSTEM =
      new Clock() {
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

  /** A name for this boot, or nothing if it has none. */
  String boot();
}
