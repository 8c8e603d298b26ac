package dev.thimble.agent.window;

/** What a stream warns of. Each kind is told once, so that a lasting cause cannot fill a card. */
enum Warning {
  TOO_MANY_KEYS,
  EMPTY_CELL,
  NO_ADDRESS,
  CUT_OFF,
  LATE,
  TIME_GOES_BACK,
  NO_TIMES,
  UNDECODED_LINK
}
