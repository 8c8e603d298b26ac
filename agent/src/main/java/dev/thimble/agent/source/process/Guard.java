package dev.thimble.agent.source.process;

import java.io.IOException;
import java.io.OutputStream;
import java.lang.ProcessBuilder.Redirect;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One tiny shell that does for all children what Java cannot. It sends any signal, also to a group,
 * and it kills them when its own input ends, which the kernel sees to however the agent dies. The
 * script is fixed, and is given nothing but signals' names and process ids.
 *
 * <p>A parent-death signal would not do: it misses grandchildren, and tcpdump changes user.
 */
final class Guard {
  private static final String SCRIPT =
      "trap '' HUP INT QUIT TERM; all=; while read -r what ids; do"
          + " if [ $what = KEEP ]; then all=$ids; else for id in $ids; do kill -s $what -- $id; done;"
          + " fi; done; for id in $all; do kill -s KILL -- $id; done";
  private static final Set<String> KEPT = new LinkedHashSet<>();
  private static @Nullable Process shell;

  private Guard() {}

  /** Starts the shell ahead of a child, so that the child is unguarded for as short as can be. */
  static synchronized void prepare() throws IOException {
    if (shell == null || !shell.isAlive()) {
      // In a session of its own, it survives a signal to the agent's whole group.
      shell =
          Programs.builder(Programs.detached(List.of("/bin/sh", "-c", SCRIPT, "thimble-guard")))
              .redirectOutput(Redirect.DISCARD)
              .redirectError(Redirect.DISCARD)
              .start();
      sendKept();
    }
  }

  /** Has these processes, or groups if negative, end with the agent. */
  static synchronized void keep(String ids) throws IOException {
    KEPT.add(ids);
    sendKept();
  }

  /** Forgets them, since their ids may become another's. */
  static synchronized void forget(String ids) throws IOException {
    KEPT.remove(ids);
    sendKept();
  }

  /** Sends a signal, such as {@code TERM}, unless they are forgotten. */
  static synchronized void signal(String name, String ids) throws IOException {
    if (KEPT.contains(ids)) {
      send(name + " " + ids);
    }
  }

  private static void sendKept() throws IOException {
    send("KEEP " + String.join(" ", KEPT));
  }

  private static void send(String line) throws IOException {
    prepare();
    OutputStream commands = Objects.requireNonNull(shell).getOutputStream();
    commands.write((line + "\n").getBytes(StandardCharsets.US_ASCII));
    commands.flush();
  }
}
