package dev.thimble.agent.format.text.infer;

/** How a text reaches its reader, which decides how much of it the layout is judged from. */
public enum Arrival {
  /** It is all there. */
  STORED,
  /** Line by line, so that the first reading must not wait for more. */
  LIVE,
  /** As the outputs of a program's runs, of which the first shows all there is to know. */
  RUNS,
  /** As messages, each spelled as one line that opens with its topic. */
  MESSAGES
}
