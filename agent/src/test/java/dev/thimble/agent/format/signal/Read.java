package dev.thimble.agent.format.signal;

import dev.thimble.agent.cli.SettingFlags;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.source.Live;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.List;

/** All that a reader gives for one signal, and what it logs. */
record Read(List<Double> values, List<Long> times, List<byte[]> records, long skipped, String log) {
  static ReadOptions flags(String flags) {
    return ReadOptions.of(
        SettingFlags.parse(
            ReadOptions.SETTINGS, flags.isEmpty() ? List.of() : List.of(flags.split(" "))));
  }

  static Read of(byte[] bytes, String flags) {
    return of(Traces.open(new ByteArrayInputStream(bytes), "in", flags(flags)));
  }

  static Read of(EventReader opened) {
    List<Double> values = new ArrayList<>();
    List<Long> times = new ArrayList<>();
    List<byte[]> records = new ArrayList<>();
    try (EventReader reader = opened) {
      List<String> log =
          Live.logOf(
              () -> {
                while (reader.next()) {
                  values.add(reader.value());
                  times.add(reader.time());
                  records.add(new byte[reader.recordLength()]);
                  reader.copyRecord(records.get(records.size() - 1), 0);
                }
              });
      return new Read(values, times, records, reader.skipped(), String.join("\n", log));
    }
  }
}
