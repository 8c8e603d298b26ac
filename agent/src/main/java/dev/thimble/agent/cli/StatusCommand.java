package dev.thimble.agent.cli;

import dev.thimble.agent.run.status.StatusReport;
import dev.thimble.agent.run.status.StatusSocket;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.UsageException;
import dev.thimble.agent.support.settings.Keys;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.support.settings.TomlFile;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;

/** {@code thimble-agent status}. */
final class StatusCommand implements Subcommand {
  private static final Path SERVICE = Path.of("/etc/thimble/thimble.toml");

  /** No agent runs; the exit status is 3, as for {@code systemctl status}. */
  static final class NotRunning extends InputException {
    static final int STATUS = 3;
    private static final long serialVersionUID = 1L;

    NotRunning(String message) {
      super(message);
    }
  }

  @Override
  public String name() {
    return "status";
  }

  @Override
  public String description() {
    return "Asks the running agent how its streams and outputs are.";
  }

  @Override
  public Operands operands() {
    return new Operands("CONFIG", "The agent's TOML file. Default: " + SERVICE + ".", false);
  }

  @Override
  public List<Setting<?>> flags() {
    return List.of(ConfigFlags.JSON);
  }

  @Override
  public void run(Settings flags, List<String> file, PrintWriter out, PrintWriter err) {
    Path config = file.isEmpty() ? SERVICE : Path.of(file.get(0));
    // The rest may have been edited since the agent started, and need not be valid.
    Keys keys = TomlFile.read(config);
    Path state = keys.path("state");
    keys.throwFaults();
    if (state == null) {
      throw new UsageException(
          config + ": status asks through the state folder; add state = \"/var/lib/thimble\"");
    }
    StatusReport report = StatusSocket.ask(state);
    if (report == null) {
      throw new NotRunning(state + ": no agent runs with this state folder");
    }
    out.print(flags.has(ConfigFlags.JSON) ? report.json() : report.text());
    out.flush();
    if (!report.well()) {
      throw new InputException("a source or an output is failing");
    }
  }
}
