package dev.thimble.agent.source.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.thimble.agent.support.settings.Keys;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds programs, on the disk and among the running processes. */
public final class Programs {
  private static final String LAUNCH_MECHANISM = "jdk.lang.Process.launchMechanism";

  private Programs() {}

  /**
   * How the agent starts any program. By default Java goes through {@code jspawnhelper}, which
   * after an update of Java refuses the JVM that is still running.
   */
  public static ProcessBuilder builder(List<String> command) {
    // Java reads this once, when it starts its first child.
    System.getProperties().putIfAbsent(LAUNCH_MECHANISM, "FORK");
    return new ProcessBuilder(command);
  }

  /** Reads the key {@code command}, and notes its faults. */
  public static List<String> command(Keys keys, String example) {
    List<String> command = keys.texts("command");
    if (command.isEmpty() || command.get(0).isEmpty()) {
      keys.fault("command", "it needs a program; write command = " + example);
    } else if (String.join("", command).contains("\0")) {
      keys.fault("command", "must not hold a zero byte");
    }
    return command;
  }

  /** The file that a command's first word names, or null if there is none that can be run. */
  public static @Nullable String find(String name) {
    if (name.contains("/")) {
      return canRun(new File(name)) ? new File(name).getAbsolutePath() : null;
    }
    // Some systems keep programs in a folder that is only on root's path.
    String path = System.getenv().getOrDefault("PATH", "") + ":/usr/bin:/bin:/usr/sbin";
    for (String folder : path.split(":", -1)) {
      if (folder.startsWith("/") && canRun(new File(folder, name))) {
        return new File(folder, name).getPath();
      }
    }
    return null;
  }

  private static boolean canRun(File file) {
    return file.isFile() && file.canExecute();
  }

  /**
   * The command, changed so that it leads a session and a process group, with the same process id.
   * Where there is no {@code setsid}, as on macOS, it stays as it is.
   */
  static List<String> detached(List<String> command) {
    String setsid = find("setsid");
    List<String> all = new ArrayList<>(setsid == null ? List.of() : List.of(setsid));
    all.addAll(command);
    return all;
  }

  /** Whether another agent, such as the service, is running this command. */
  public static boolean runsUnderAnotherAgent(List<String> command) {
    // A script's command line starts with its interpreter, and PATH may differ between the two.
    String ending =
        new File(command.get(0)).getName()
            + "\0"
            + (command.size() > 1
                ? String.join("\0", command.subList(1, command.size())) + "\0"
                : "");
    return ProcessHandle.allProcesses()
        .filter(process -> commandLine(process).endsWith(ending))
        .flatMap(process -> process.parent().stream())
        .anyMatch(
            parent ->
                !parent.equals(ProcessHandle.current())
                    && commandLine(parent).contains(".AgentMain\0run\0"));
  }

  private static String commandLine(ProcessHandle process) {
    try (InputStream in = new FileInputStream("/proc/" + process.pid() + "/cmdline")) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      return "";
    }
  }
}
