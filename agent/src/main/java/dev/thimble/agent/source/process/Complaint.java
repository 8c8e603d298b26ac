package dev.thimble.agent.source.process;

import java.util.Locale;

/**
 * What one of the system's tools says went wrong. Their exit status does not tell, so their English
 * messages are read, here and nowhere else.
 */
public enum Complaint {
  PERMISSION_DENIED("permission"),
  NOT_PERMITTED("not permitted"),
  BUSY("busy"),
  NO_SUCH_DEVICE("no such device"),
  INTERFACE_DOWN("not up"),
  CAPTURE_BROKE("pcap_loop"),
  IO_ERROR("input/output error"),
  NO_SUCH_FORMAT("non available"),
  NO_SUCH_CARD("audio open error"),
  OTHER("");

  private final String words;

  Complaint(String words) {
    this.words = words;
  }

  static Complaint in(String messages) {
    String lower = messages.toLowerCase(Locale.ROOT);
    for (Complaint complaint : values()) {
      if (lower.contains(complaint.words)) {
        return complaint;
      }
    }
    return OTHER;
  }
}
