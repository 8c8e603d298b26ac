package dev.thimble.agent.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Pty;
import dev.thimble.agent.testing.Waiting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The agent as systemd starts it: as the leader of a session. Needs Linux and socat. */
@Tag("system")
@Timeout(180)
class ServiceTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"file:", "serial:"})
  void aPortNeverBecomesItsTerminalAndIsOpenedAgainAfterAnUnplug(String kind) throws Exception {
    Path link = folder.resolve("port");
    try (AgentProcess agent = start("source = '" + kind + link + "'\nwindow = 1")) {
      for (int plug = 1; plug <= 2; plug++) {
        try (Pty port = new Pty(link)) {
          port.awaitReader(agent.handle());
          feedUntilSeen(port, agent, 10 * plug);
          port.send("\3\34\32\n");
          feedUntilSeen(port, agent, 10 * plug + 1);
          String[] status = status(agent.handle());
          assertThat(status[3]).as("its session").isEqualTo("" + agent.handle().pid());
          assertThat(status[4]).as("its terminal").isEqualTo("0");
        }
      }
      Outcome outcome = agent.terminate();
      assertThat(outcome.status()).isZero();
      assertThat(outcome.err()).containsAnyOf("was unplugged", "no such port");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"file:", "serial:"})
  void checkTakesNoBytesFromTheServicesPort(String kind) throws Exception {
    Path link = folder.resolve("port");
    try (Pty port = new Pty(link);
        AgentProcess agent = start("source = '" + kind + link + "'")) {
      port.awaitReader(agent.handle());
      assertThat(check()).contains("the running agent reads this port");
    }
  }

  @Test
  void aProgramAndItsChildrenDoNotOutliveAKilledAgentAndCheckStartsNoSecond() throws Exception {
    String script = "trap '' TERM HUP; echo $$ >>starts; sleep 600 & echo 1; echo 2; wait";
    List<ProcessHandle> descendants;
    try (AgentProcess agent =
        start("source = 'exec'\nwindow = 1\ncommand = ['sh', '-c', \"" + script + "\"]")) {
      Waiting.until("a window", () -> agent.out().contains("\"max\":2"));
      assertThat(check()).contains("the running agent runs this program");
      assertThat(Files.readAllLines(folder.resolve("starts"))).hasSize(1);
      descendants = agent.handle().descendants().toList();
      assertThat(descendants).as("the guard, sh and sleep").hasSize(3);
    }
    // An orphan that nobody has reaped yet counts as alive, but has no command.
    Waiting.until(
        "their end", () -> descendants.stream().allMatch(p -> p.info().command().isEmpty()));
  }

  @Test
  void aSourceThatSendsOnlyWordsIsQuotedByCheckAndInTheLog() throws Exception {
    String script =
        "echo Failed to read from DHT; until [ -e go ]; do sleep 0.1; done; seq 9; sleep 600";
    String stream = "source = 'exec'\nwindow = 1\ncommand = ['sh', '-c', '" + script + "']";
    config(stream);
    assertThat(check())
        .contains("no record within 5 s; its last line was: Failed to read from DHT");
    try (AgentProcess agent = start(stream)) {
      Waiting.until(
          "the warning",
          () -> agent.err().contains("no reading yet, after 10 s; its last line was: Failed"));
      Files.createFile(folder.resolve("go"));
      Waiting.until("its end", () -> agent.err().contains("stream it: a reading came"));
    }
  }

  @Test
  void checkPassesAStateFolderThatOnlyTheRunningAgentMayWrite() throws Exception {
    Path config =
        Inputs.write(
            folder.resolve("a.toml"),
            "state = 'state'\n[[stream]]\nsource = 'kernel:load'\nwindow = 1");
    Path java = folder.resolve("plain-java");
    String plain =
        System.getProperty("user.name").equals("root")
            ? "setpriv --bounding-set=-dac_override "
            : "";
    script(java, "exec " + plain + AgentProcess.JAVA + " \"$@\"");
    try (AgentProcess agent =
        AgentProcess.asService(AgentProcess.JAVA, folder, Map.of(), "run", config)) {
      Waiting.until("a window", () -> agent.out().contains("\"seen\":1"));
      assertThat(folder.resolve("state").toFile().setWritable(false, false)).isTrue();
      try (AgentProcess check = AgentProcess.asService(java, folder, Map.of(), "check", config)) {
        assertThat(check.finish().out())
            .contains("in use by the running agent")
            .doesNotContain("FAIL");
      }
      agent.terminate();
    }
    try (AgentProcess check = AgentProcess.asService(java, folder, Map.of(), "check", config)) {
      assertThat(check.finish().out()).contains("FAIL  state");
    }
  }

  @Test
  void checkFailsAQuestionThatTheRecordsCannotAnswer() throws Exception {
    Path config =
        config("source = 'exec'\nevery = '1s'\ncommand = ['echo', '5']\nfraction = 'port=53'");
    try (AgentProcess check = new AgentProcess(folder, "check", config)) {
      Outcome outcome = check.finish();
      assertThat(outcome.status()).isOne();
      assertThat(outcome.out()).contains("FAIL  stream it", "asks for port");
    }
  }

  @Test
  void afterAnUpdateOfJavaThePingsAndTheProgramsGoOn() throws Exception {
    Path home = privateJava();
    script(folder.resolve("systemd-notify"), "echo \"$1\" >>notes");
    Path notes = Inputs.write(folder.resolve("notes"), "");
    Path runs = Inputs.write(folder.resolve("runs"), "");
    Map<String, String> unit =
        Map.of(
            "PATH", folder + ":" + System.getenv("PATH"),
            "NOTIFY_SOCKET", folder + "/none",
            "WATCHDOG_USEC", "900000");
    String stream =
        "source = 'exec'\nevery = '50ms'\ncommand = ['sh', '-c', 'echo \"1$NOTIFY_SOCKET\" | tee -a runs']";
    try (AgentProcess agent =
        AgentProcess.asService(home.resolve("bin/java"), folder, unit, "run", config(stream))) {
      Waiting.until("a ping", () -> Files.readString(notes).contains("WATCHDOG=1"));
      Files.delete(home.resolve("lib/jspawnhelper"));
      script(home.resolve("lib/jspawnhelper"), "exit 1");
      int pings = Files.readAllLines(notes).size();
      int started = Files.readAllLines(runs).size();
      Waiting.until("more pings", () -> Files.readAllLines(notes).size() > pings + 2);
      Waiting.until("more runs", () -> Files.readAllLines(runs).size() > started + 2);
      assertThat(Files.readAllLines(runs)).containsOnly("1");
      assertThat(agent.terminate().err()).doesNotContain("spawn");
    }
  }

  @Test
  void onArmV6AChipIsRefusedAndTheKernelsSensorsWork() throws Exception {
    script(folder.resolve("uname"), "echo armv6l");
    Map<String, String> zero =
        Map.of("PATH", folder + ":" + System.getenv("PATH"), "JAVA_TOOL_OPTIONS", "-Dos.arch=arm");
    Path config =
        config(
            "source = 'bme280:99/0x76/pressure'\n[[stream]]\nsource = 'kernel:load'\nwindow = 1");
    try (AgentProcess agent =
        AgentProcess.asService(AgentProcess.JAVA, folder, zero, "run", config)) {
      Waiting.until(
          "the refusal", () -> agent.err().contains("needs ARMv7, and this board is armv6l"));
      Waiting.until("a reading", () -> agent.out().contains("\"seen\":1"));
    }
  }

  @Test
  void sourcesThatAreNotConfiguredLoadNoClasses() throws Exception {
    Map<String, String> logging = Map.of("JAVA_TOOL_OPTIONS", "-Xlog:class+load:file=classes");
    Path config = config("source = 'kernel:load'");
    try (AgentProcess agent = new AgentProcess(folder, logging, "run", config, "--for", "100ms")) {
      assertThat(agent.finish().status()).isZero();
    }
    assertThat(Files.readString(folder.resolve("classes")))
        .contains("source.sysfs.")
        .doesNotContain(
            "source.serial.",
            "source.exec.",
            "source.process.",
            "source.packets.",
            "source.pi.",
            "com.pi4j");
  }

  /** A Java home of links, in which one file can be replaced. The copies tell a JVM its home. */
  private Path privateJava() throws IOException {
    Path real = Path.of(System.getProperty("java.home"));
    Path home = folder.resolve("java");
    try (Stream<Path> files = Files.walk(real)) {
      for (Path file : files.toList()) {
        Path copy = home.resolve(real.relativize(file));
        if (Files.isDirectory(file, LinkOption.NOFOLLOW_LINKS)) {
          Files.createDirectories(copy);
        } else if (Stream.of("bin/java", "libjli.so", "server/libjvm.so")
            .anyMatch(file::endsWith)) {
          Files.copy(file, copy, StandardCopyOption.COPY_ATTRIBUTES);
        } else {
          Files.createSymbolicLink(copy, file);
        }
      }
    }
    return home;
  }

  private static void script(Path file, String text) throws IOException {
    Files.writeString(file, "#!/bin/sh\n" + text + "\n");
    assertThat(file.toFile().setExecutable(true)).isTrue();
  }

  private static void feedUntilSeen(Pty port, AgentProcess agent, int value) throws Exception {
    Waiting.until(
        "the value " + value,
        () -> {
          port.send(value + "\n");
          return agent.out().contains("\"max\":" + value);
        });
  }

  /** The fields of /proc/PID/stat from the state on. */
  private static String[] status(ProcessHandle process) throws IOException {
    String line = Files.readString(Path.of("/proc/" + process.pid() + "/stat"));
    return line.substring(line.lastIndexOf(')') + 2).split(" ");
  }

  private String check() throws Exception {
    try (AgentProcess check = new AgentProcess(folder, "check", "thimble.toml")) {
      Outcome outcome = check.finish();
      assertThat(outcome.status()).as(outcome.out()).isZero();
      return outcome.out();
    }
  }

  private AgentProcess start(String stream) throws IOException {
    return AgentProcess.asService(AgentProcess.JAVA, folder, Map.of(), "run", config(stream));
  }

  private Path config(String stream) throws IOException {
    return Inputs.write(
        folder.resolve("thimble.toml"),
        "[[stream]]\nname = 'it'\n" + stream + "\n[[output]]\ntype = 'stdout'\n");
  }
}
