package dev.thimble.sim.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** An earlier release, taken from this checkout's history, as a peer. Its launchers build it. */
final class Release {
  static final String COMMIT = "af03d7f";

  private Release() {}

  /** Its top folder. */
  static Path checkout() throws IOException, InterruptedException {
    Path folder = Machine.checkout().resolve("sim/target/release-" + COMMIT).toAbsolutePath();
    if (!Files.exists(folder.resolve("pom.xml"))) {
      Path archive = Files.createDirectories(folder).resolve("source.tar");
      Processes.seconds(
          List.of(
              "git",
              "-C",
              Machine.checkout().toString(),
              "archive",
              "-o",
              archive.toString(),
              COMMIT));
      Processes.seconds(List.of("tar", "-xf", archive.toString(), "-C", folder.toString()));
    }
    return folder;
  }

  static String agent() throws IOException, InterruptedException {
    return checkout().resolve("agent/bin/thimble-agent").toString();
  }
}
