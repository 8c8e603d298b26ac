package dev.thimble.sim.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.thimble.agent.codec.JsonOut;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.format.capture.PacketRecord;
import dev.thimble.agent.format.capture.PcapBytes;
import dev.thimble.agent.item.Attach;
import dev.thimble.agent.item.Attachment;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.statistic.extremes.Extremes;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.sim.fleet.WindowIdentity;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/**
 * A folder of records, with their index. It replaces no file, and leaves none behind unless it is
 * committed.
 */
public final class RecordFolder implements AutoCloseable {
  private static final String INDEX = "index.csv";
  private static final int LONGEST_NAME = 80;

  private final Path folder;
  private final List<Path> made = new ArrayList<>();

  // The file of each series' rows under one header, or of its packets of one link type.
  private final Map<List<?>, String> shared = new HashMap<>();
  private long records;
  private boolean committed;

  /** Writes nothing until the first record comes. */
  public RecordFolder(Path folder) {
    this.folder = folder;
    if (Files.exists(folder.resolve(INDEX))) {
      throw new InputException(folder + ": it holds an export already; choose another folder");
    }
  }

  /** Writes all that a window's items carry. */
  public void add(Summary window) {
    Label label = window.label();
    List<String> series =
        Arrays.asList(
                label.device(), label.stream(), WindowIdentity.columnOf(window), label.keyText())
            .stream()
            .map(name -> Objects.toString(name, ""))
            .toList();
    Extremes extremes = window.stats().get(Extremes.class);
    try {
      if (extremes != null) {
        add(series, Attach.HIGHEST, extremes.highest());
        add(series, Attach.LOWEST, extremes.lowest());
      }
      add(series, Attach.SAMPLE, window.items());
    } catch (IOException e) {
      throw IoFaults.cannot("write", folder, e);
    }
  }

  private void add(List<String> series, Attach kind, Items items) throws IOException {
    StringBuilder lines = new StringBuilder();
    for (int item = 0; item < items.size(); item++) {
      Attachment record = items.attachment(item);
      if (record == null) {
        continue;
      }
      if (records++ == 0) {
        Files.createDirectories(folder);
        create(INDEX, "device,stream,column,key,kind,time,value,file\n".getBytes(UTF_8));
      }
      series.forEach(name -> lines.append(cell(name)).append(','));
      long time = items.get(Field.TIME, item);
      lines.append(JsonOut.keyOf(kind)).append(',');
      lines.append(
          time == Event.NO_TIME ? "" : Formatting.time(time, items.get(Field.ZONED, item) != 0));
      lines.append(',').append(Formatting.number(items.number(item)));
      lines.append(',').append(write(series, kind, record)).append('\n');
    }
    if (!lines.isEmpty()) {
      append(INDEX, lines.toString().getBytes(UTF_8));
    }
  }

  /** Writes one record, and returns the name of its file. */
  private String write(List<String> series, Attach kind, Attachment record) throws IOException {
    byte[] bytes = record.bytes();
    return switch (record.kind()) {
      case BLOCKS -> create(newName(series, "-" + JsonOut.keyOf(kind) + ".wav"), bytes);
      case PACKETS ->
          append(
              share(series, ".pcap", PcapBytes.fileHeader(PacketRecord.linkType(bytes, 0))),
              PcapBytes.packet(bytes));
      case READINGS ->
          append(
              share(series, ".txt", record.header()),
              ByteBuffer.allocate(bytes.length + 1).put(bytes).put((byte) '\n').array());
    };
  }

  private String share(List<String> series, String ending, byte[] header) throws IOException {
    List<?> key = List.of(series, ending, ByteBuffer.wrap(header));
    String name = shared.get(key);
    if (name == null) {
      name = create(newName(series, ending), header);
      shared.put(key, name);
    }
    return name;
  }

  // The number makes it unique, so the rest need only be safe and recognisable.
  private String newName(List<String> series, String ending) {
    String words =
        series.stream()
            .filter(name -> !name.isEmpty())
            .map(name -> "-" + name.replaceAll("[^A-Za-z0-9_]+", "_"))
            .collect(Collectors.joining());
    return String.format(Locale.ROOT, "%06d", made.size())
        + words.substring(0, Math.min(LONGEST_NAME, words.length()))
        + ending;
  }

  /** A name as a cell that no spreadsheet takes for a formula. */
  private static String cell(String name) {
    boolean formula = name.matches("(?s)(\\s*[=+@-]|[\\t\\r]).*") && !name.matches("-[0-9.]+");
    String text = formula ? "'" + name : name;
    return text.matches("(?s).*[\",;\\t\\r\\n].*") ? '"' + text.replace("\"", "\"\"") + '"' : text;
  }

  private String create(String name, byte[] bytes) throws IOException {
    Path file = folder.resolve(name);
    if (Files.exists(file)) {
      throw new InputException(file + ": it exists already; choose another folder");
    }
    made.add(Files.createFile(file));
    return append(name, bytes);
  }

  private String append(String name, byte[] bytes) throws IOException {
    Files.write(folder.resolve(name), bytes, StandardOpenOption.APPEND);
    return name;
  }

  /** The records written so far. */
  public long records() {
    return records;
  }

  /** Keeps what was written. */
  public void commit() {
    committed = true;
  }

  @Override
  public void close() {
    for (Path file : committed ? List.<Path>of() : made) {
      try {
        Files.deleteIfExists(file);
      } catch (IOException e) {
        throw IoFaults.cannot("remove", file, e);
      }
    }
  }
}
