package dev.thimble.agent.config;

import dev.thimble.agent.net.mqtt.BrokerUrl;
import dev.thimble.agent.support.settings.Keys;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;

/**
 * What only one part of a configuration may have: a name, standard input, a file to write, or a
 * session with a broker.
 */
final class ExclusiveResources {
  private final Set<String> names = new HashSet<>();
  private final Set<Path> written = new HashSet<>();
  private final Set<Path> read = new HashSet<>();
  private final Set<String> sessions = new HashSet<>();
  private boolean stdinTaken;

  void name(Keys keys, String name) {
    if (!names.add(name)) {
      keys.fault("name", "another stream is already called \"" + name + "\"");
    }
  }

  void source(Keys keys, String source) {
    if (source.equals("stdin")) {
      if (stdinTaken) {
        keys.fault("source", "only one stream can read standard input");
      }
      stdinTaken = true;
    } else if (source.startsWith("file:") && source.indexOf('\0') < 0) {
      Path file = Path.of(source.substring("file:".length())).toAbsolutePath().normalize();
      read.add(file);
      if (written.contains(file)) {
        keys.fault("source", "the agent itself writes " + file);
      }
    }
  }

  /** For an MQTT source or output. A broker throws a client off when another uses its id. */
  void session(Keys keys) {
    try {
      if (keys.has("client_id")
          && !sessions.add(
              BrokerUrl.parse(keys.peek("url")).endpoint() + " " + keys.peek("client_id"))) {
        keys.fault("client_id", "another part of this configuration uses it with the same broker");
      }
    } catch (IllegalArgumentException e) {
      // The url has a fault of its own.
    }
  }

  void write(Keys keys, String key, Path path) {
    Path file = path.toAbsolutePath().normalize();
    if (!written.add(file) || read.contains(file)) {
      keys.fault(key, "another part of this configuration already uses " + path);
    }
  }
}
