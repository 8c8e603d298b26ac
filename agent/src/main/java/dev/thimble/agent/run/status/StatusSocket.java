package dev.thimble.agent.run.status;

import dev.thimble.agent.output.Status;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import java.io.IOException;
import java.net.ConnectException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The Unix socket {@code STATE/status/socket}, in a folder that only its owner can enter. The agent
 * reads nothing from it: it writes a {@link StatusReport} to whoever connects.
 */
public final class StatusSocket implements AutoCloseable {
  // The kernel allows a socket's path about a hundred bytes.
  private static final int LONGEST_PATH = 90;
  private static final long PATIENCE_SECONDS = 10;

  private final ServerSocketChannel server;
  private final Path file;

  private interface Use<T> {
    T at(UnixDomainSocketAddress address) throws IOException;
  }

  private StatusSocket(ServerSocketChannel server, Path file) {
    this.server = server;
    this.file = file;
  }

  /** Answers for the agent that has locked this folder. Null, with a warning, if it cannot. */
  public static @Nullable StatusSocket serve(Path state, Status status) {
    Path file = fileIn(state);
    try {
      Files.setPosixFilePermissions(
          Files.createDirectories(state.resolve("status").toAbsolutePath()),
          PosixFilePermissions.fromString("rwx------"));
      Files.deleteIfExists(file);
      ServerSocketChannel server =
          withAddress(
              file, address -> ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(address));
      StatusSocket socket = new StatusSocket(server, file);
      Thread thread = new Thread(() -> socket.answer(status), "status");
      thread.setDaemon(true);
      thread.start();
      return socket;
    } catch (IOException e) {
      Diagnostics.warn(
          IoFaults.cannot("make", file, e).getMessage()
              + "; the command status will find no agent");
      return null;
    }
  }

  /** What the agent of this folder says, or null if none runs. */
  public static @Nullable StatusReport ask(Path state) {
    Path file = fileIn(state);
    try {
      Files.readAttributes(file, BasicFileAttributes.class);
      try (SocketChannel agent = withAddress(file, SocketChannel::open)) {
        Thread asker = Thread.currentThread();
        CompletableFuture<Void> limit =
            CompletableFuture.runAsync(
                asker::interrupt,
                CompletableFuture.delayedExecutor(PATIENCE_SECONDS, TimeUnit.SECONDS));
        byte[] answer = Channels.newInputStream(agent).readAllBytes();
        limit.cancel(false);
        return answer.length == 0
            ? null
            : StatusReport.parse(new String(answer, StandardCharsets.UTF_8));
      }
    } catch (NoSuchFileException | ConnectException e) {
      return null;
    } catch (AccessDeniedException e) {
      throw new InputException(state + ": only its owner may ask; try sudo", e);
    } catch (ClosedByInterruptException e) {
      throw new InputException("the agent gave no answer within " + PATIENCE_SECONDS + " s", e);
    } catch (IOException e) {
      throw IoFaults.cannot("ask", file, e);
    }
  }

  @Override
  public void close() {
    try {
      server.close();
      Files.deleteIfExists(file);
      Files.deleteIfExists(file.getParent());
    } catch (IOException e) {
      Diagnostics.debug(IoFaults.cannot("delete", file, e).getMessage() + "; nobody listens there");
    }
  }

  private void answer(Status status) {
    while (server.isOpen()) {
      try (SocketChannel asker = server.accept()) {
        Channels.newOutputStream(asker)
            .write(StatusReport.of(status).toString().getBytes(StandardCharsets.UTF_8));
      } catch (IOException e) {
        // It may be out of descriptors, and must not spin.
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
      }
    }
  }

  private static Path fileIn(Path state) {
    return state.toAbsolutePath().resolve("status/socket");
  }

  // A long path is reached through a short link.
  private static <T> T withAddress(Path file, Use<T> use) throws IOException {
    if (file.toString().getBytes(StandardCharsets.UTF_8).length <= LONGEST_PATH) {
      return use.at(UnixDomainSocketAddress.of(file));
    }
    Path folder = Files.createTempDirectory("thimble");
    Path link = Files.createSymbolicLink(folder.resolve("s"), file.getParent());
    try {
      return use.at(UnixDomainSocketAddress.of(link.resolve("socket")));
    } finally {
      Files.delete(link);
      Files.delete(folder);
    }
  }
}
