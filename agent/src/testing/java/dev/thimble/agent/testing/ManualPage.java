package dev.thimble.agent.testing;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Runs the shell commands of a page of the manual, with the programs taken from this classpath. */
public final class ManualPage {
  private static final Pattern BLOCK =
      Pattern.compile("^```sh\n(.*?)^```", Pattern.DOTALL | Pattern.MULTILINE);
  private static final Map<String, String> PROGRAMS =
      Map.of(
          "thimble-agent",
          "dev.thimble.agent.cli.AgentMain",
          "thimble-sim",
          "dev.thimble.sim.cli.SimMain");

  private ManualPage() {}

  /**
   * Runs all its blocks in one shell, which stops at a failure, and gives what they printed. The
   * block that finds the checkout's launchers is left out, and each of these ports becomes a free
   * one.
   */
  public static String run(Path page, Path folder, int... ports) throws Exception {
    StringBuilder script =
        new StringBuilder("set -e\ntrap 'kill $(jobs -p) 2>/dev/null || :; wait' EXIT\n");
    script.append("PATH=$PATH:/usr/sbin\nexport LC_ALL=C.UTF-8 no_proxy=127.0.0.1\n");
    PROGRAMS.forEach(
        (name, main) ->
            script.append(
                "%s() { '%s/bin/java' -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -cp '%s' %s \"$@\"; }\n"
                    .formatted(
                        name,
                        System.getProperty("java.home"),
                        System.getProperty("java.class.path"),
                        main)));
    String commands =
        BLOCK
            .matcher(Files.readString(page))
            .results()
            .map(block -> block.group(1))
            .filter(block -> !block.contains("agent/bin"))
            .collect(Collectors.joining());
    for (int port : ports) {
      commands = commands.replace(Integer.toString(port), Integer.toString(Ports.free()));
    }
    Inputs.write(folder.resolve("page.sh"), script + commands);
    return Tool.run(folder, "timeout 110 bash page.sh", "");
  }
}
