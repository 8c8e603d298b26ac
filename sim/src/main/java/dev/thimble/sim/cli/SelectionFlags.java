package dev.thimble.sim.cli;

import dev.thimble.sim.fleet.Selection;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The flags that choose among published windows, as a picocli mixin. */
final class SelectionFlags {
  @Option(names = "--stream", paramLabel = "NAME", description = "Only this stream. May repeat.")
  private List<String> streams = new ArrayList<>();

  @Option(names = "--device", paramLabel = "NAME", description = "Only this device. May repeat.")
  private List<String> devices = new ArrayList<>();

  @Option(names = "--column", paramLabel = "NAME", description = "Only this column. May repeat.")
  private List<String> columns = new ArrayList<>();

  @Option(
      names = "--key",
      paramLabel = "TEXT",
      description = "Only this key; (other) is the null key. May repeat.")
  private List<String> keys = new ArrayList<>();

  Selection selection() {
    return new Selection(
        List.copyOf(streams), List.copyOf(devices), List.copyOf(columns), List.copyOf(keys));
  }
}
