package dev.thimble.agent.source.packets;

import java.io.IOException;
import java.io.OutputStream;
import java.lang.ProcessBuilder.Redirect;
import java.nio.charset.StandardCharsets;

/**
 * A tiny shell that does for tcpdump what Java cannot: it sends SIGUSR1, and it ends tcpdump when
 * its own input ends, which the kernel sees to however the agent dies. The script is fixed, and is
 * given nothing but a process id. A parent-death signal would not do, since tcpdump changes user.
 */
final class Signaller {
  private static final String SCRIPT =
      "trap '' HUP INT QUIT TERM; read -r pid || exit;"
          + " while read -r _; do kill -s USR1 \"$pid\"; done; kill -s KILL \"$pid\"";

  private final Process shell;
  private final OutputStream commands;

  Signaller() throws IOException {
    shell =
        new ProcessBuilder("/bin/sh", "-c", SCRIPT, "thimble-capture-guard")
            .redirectOutput(Redirect.DISCARD)
            .redirectError(Redirect.DISCARD)
            .start();
    commands = shell.getOutputStream();
  }

  void watch(Process process) throws IOException {
    commands.write((process.pid() + "\n").getBytes(StandardCharsets.US_ASCII));
    commands.flush();
  }

  void askForCounts() throws IOException {
    commands.write('\n');
    commands.flush();
  }

  /** Ends the shell without a last signal, once the process id may become another's. */
  void dismiss() {
    shell.destroyForcibly();
  }
}
