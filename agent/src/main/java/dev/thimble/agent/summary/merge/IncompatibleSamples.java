package dev.thimble.agent.summary.merge;

/** Says why a window cannot join a merge fairly; whoever knows the window's place adds it. */
final class IncompatibleSamples extends RuntimeException {
  private static final long serialVersionUID = 1L;

  IncompatibleSamples(String reason) {
    super(reason);
  }
}
