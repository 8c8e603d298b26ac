package dev.thimble.sim.bench;

/** One group of measurements. To add one, implement this and name it in {@link BenchMain}. */
public interface Suite {
  /** Measures Thimble and its peers, and adds the figures to the report. */
  void run(Report report) throws Exception;
}
