package dev.thimble.agent.testing;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A real pseudo-terminal in place of a serial port, made by socat. It starts cooked, with echo. */
public final class Pty implements AutoCloseable {
  private final Path link;
  private final Process socat;

  /** Plugs it in at {@code link}. */
  public Pty(Path link) throws Exception {
    this.link = link;
    socat = new ProcessBuilder("socat", "STDIO", "PTY,link=" + link).start();
    Waiting.until("the port", () -> Files.exists(link));
  }

  /** Sends a byte for each character. */
  public void send(String bytes) throws IOException {
    socat.getOutputStream().write(bytes.getBytes(StandardCharsets.ISO_8859_1));
    socat.getOutputStream().flush();
  }

  /** How many bytes the port has sent back. */
  public int echoed() throws IOException {
    return socat.getInputStream().available();
  }

  /** The words of {@code stty -a}. */
  public List<String> settings() throws Exception {
    return List.of(Tool.run(link.getParent(), "stty -a -F " + link, "").split("[;\\s]+"));
  }

  /** Waits until a child of a process has the port open. */
  public void awaitReader(ProcessHandle parent) throws Exception {
    Path device = link.toRealPath();
    Waiting.until("a reader", () -> parent.children().anyMatch(child -> reads(child, device)));
  }

  private static boolean reads(ProcessHandle process, Path device) {
    try {
      return process.info().command().orElse("").endsWith("/cat")
          && Files.readSymbolicLink(Path.of("/proc/" + process.pid() + "/fd/3")).equals(device);
    } catch (IOException e) {
      return false;
    }
  }

  /** Unplugs it. */
  @Override
  public void close() throws InterruptedException {
    socat.toHandle().destroy();
    socat.waitFor();
  }
}
