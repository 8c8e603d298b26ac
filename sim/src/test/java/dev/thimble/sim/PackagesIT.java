package dev.thimble.sim;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.cli.AgentUsage;
import dev.thimble.agent.testing.Json;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** Installs what {@code mvn package} made, outside the checkout. Needs root and Debian's tools. */
@Tag("system")
class PackagesIT {
  private static final Path CHECKOUT = Path.of("..").toAbsolutePath().normalize();
  private static final String SAMPLE = " sample --json --size 16 --snapshot a.snap ";

  @TempDir Path folder;

  @Test
  void theArchivesRunFromAnywhereThroughALink() throws Exception {
    shell(
        """
        mkdir 'a folder' && cd 'a folder'
        tar xzf "$CHECKOUT"/agent/target/thimble-agent-*.tar.gz
        tar xzf "$CHECKOUT"/sim/target/thimble-sim-*.tar.gz
        mv thimble-agent-* agent && mv thimble-sim-* sim
        ln -s "$PWD/agent/bin/thimble-agent" "$PWD/sim/bin/thimble-sim" ..
        """);
    Json sampled =
        Json.parse(shell("./thimble-agent" + SAMPLE + "'a folder/agent/examples/wakeups.csv'"));
    assertThat(sampled.whole("seen")).isEqualTo(5000);
    assertThat(Json.parse(shell("./thimble-sim merge a.snap --json"))).isEqualTo(sampled);
    assertThat(
            shell(
                "./thimble-sim replay 'a folder/sim/examples/wakeups.csv' --trials 5 --report r.html && cat r.html"))
        .contains("uPlot");
    assertThat(shell("./thimble-sim audit --size 8 --json")).contains("heap_bytes");
    assertThat(shell("find 'a folder/sim/licences' -name LICENSE -exec cat {} +"))
        .contains("Leon Sorokin", "CLASSPATH");
    assertThat(shell("ls 'a folder/agent/lib'")).doesNotContain("jol", "jmh", "mock");
    for (String program : List.of("agent", "sim")) {
      String notices = shell("cat 'a folder'/" + program + "/NOTICE*");
      assertThat(shell("ls 'a folder'/" + program + "/lib").lines())
          .allMatch(
              jar -> !jar.endsWith(".jar") || jar.startsWith("thimble-") || notices.contains(jar));
      String texts = "cat 'a folder'/" + program + "/licences/";
      assertThat(shell(texts + "Apache-2.0.txt")).contains("END OF TERMS AND CONDITIONS");
      assertThat(shell(texts + "EPL-2.0.txt")).contains("7. GENERAL");
      assertThat(shell(texts + "LGPL-2.1.txt")).contains("END OF TERMS AND CONDITIONS");
      assertThat(shell(texts + "BSD-3-Clause.txt")).contains("ANTLR", "DAMAGE").doesNotContain("$");
      assertThat(shell(texts + "MIT.txt")).contains("QOS.ch", "Permission is hereby granted");
    }
  }

  @Test
  void theDebInstallsRunsAsItsOwnUserAndLeaves() throws Exception {
    assertThat(Path.of("/usr/bin/thimble-agent"))
        .as("an installation that is not this test's")
        .doesNotExist();
    shell(
        "dpkg --path-include='/usr/share/*' --force-depends --install \"$CHECKOUT\"/agent/target/*.deb");
    try {
      assertThat(shell("thimble-agent" + SAMPLE + "/usr/share/thimble-agent/examples/wakeups.csv"))
          .contains("\"seen\":5000");
      assertThat(shell("systemd-analyze verify /lib/systemd/system/thimble-agent.service 2>&1"))
          .doesNotContain("thimble-agent");
      // Where the tests run in a container, systemd is not running, just as in a chroot.
      assertThat(Path.of("/etc/systemd/system/multi-user.target.wants/thimble-agent.service"))
          .isSymbolicLink();
      assertThat(shell("id thimble")).contains("dialout", "plugdev", "video");
      assertThat(Path.of("/usr/share/doc/thimble-agent/licences/EPL-2.0.txt")).isNotEmptyFile();
      assertThat(shell("JAVA_OPTS='-XX:+UseG1GC -Xlog:class+load' thimble-agent --version"))
          .contains("AgentMain source: shared objects file");
      String asService = "cd / && runuser -u thimble -- thimble-agent ";
      assertThat(shell(asService + "check /etc/thimble/thimble.toml")).doesNotContain("FAIL");
      shell(asService + "run /etc/thimble/thimble.toml --for 1s");
      assertThat(Json.lines(Files.readString(Path.of("/var/lib/thimble/windows.jsonl"))))
          .anyMatch(window -> window.whole("seen") > 0);
      String completing =
          ". /usr/share/bash-completion/completions/thimble-agent; COMP_LINE='thimble-agent sample --sn';"
              + " COMP_WORDS=(thimble-agent sample --sn); COMP_CWORD=2; _complete_thimble-agent; echo ${COMPREPLY[@]}";
      assertThat(shell("set +e; " + completing)).contains("--snapshot");
      String page =
          shell("MANWIDTH=500 man --warnings -l /usr/share/man/man1/thimble-agent.1 2>&1");
      assertThat(page).doesNotContain("warning");
      for (CommandLine command : new CommandLine(new AgentUsage()).getSubcommands().values()) {
        command
            .getCommandSpec()
            .options()
            .forEach(option -> assertThat(page).contains(option.longestName()));
      }
    } finally {
      shell("dpkg --purge thimble-agent");
    }
    assertThat(Path.of("/usr/share/thimble-agent")).doesNotExist();
    assertThat(Path.of("/var/lib/thimble/windows.jsonl")).isNotEmptyFile();
  }

  private String shell(String script) throws IOException, InterruptedException {
    Path errors = folder.resolve("errors");
    ProcessBuilder builder =
        new ProcessBuilder("bash", "-ec", script)
            .directory(folder.toFile())
            .redirectError(errors.toFile());
    builder.environment().put("CHECKOUT", CHECKOUT.toString());
    Process process = builder.start();
    process.getOutputStream().close();
    String out = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as("%s%n%s%s", script, out, Files.readString(errors)).isZero();
    return out;
  }
}
