package dev.thimble.sim.fleet;

/** Says why a window cannot join a merge fairly; whoever knows the window's place adds it. */
final class Unmergeable extends RuntimeException {
  private static final long serialVersionUID = 1L;

  Unmergeable(String reason) {
    super(reason);
  }
}
