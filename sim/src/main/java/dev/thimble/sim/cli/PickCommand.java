package dev.thimble.sim.cli;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.cli.SettingFlags;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.UsageException;
import dev.thimble.agent.support.files.AtomicFile;
import dev.thimble.agent.support.settings.Numbers;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.subset.PickMethod;
import dev.thimble.core.subset.Picker;
import dev.thimble.sim.pick.RecordFile;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code thimble-sim pick}. */
@Command(
    name = "pick",
    description = "Picks M of N positions, or M records of a file, every subset equally likely.",
    sortOptions = false)
final class PickCommand implements Runnable {
  private static final int MAX_BYTES = 1 << 28;
  private static final int REPEATS_BETWEEN_FLUSHES = 256;
  private static final Setting<Long> FROM =
      Setting.of("from", "N", "The number of positions, up to 2^62.", Numbers::whole);
  private static final Setting<Integer> SIZE =
      Setting.count("size", "M", "How many to pick. Default: 1.", PickMethod.MAX_SIZE);
  private static final Setting<PickMethod> METHOD =
      Setting.choice("method", "Default: sort.", List.of(PickMethod.values()));
  private static final Setting<Double> EPSILON =
      Setting.of(
          "epsilon",
          "E",
          "For offline: the greatest chance of no answer. Default: 0.001.",
          Numbers::ratio);
  private static final Setting<Integer> REPEAT =
      Setting.count(
          "repeat", "R", "How many independent picks to make. Default: 1.", Integer.MAX_VALUE);
  private static final Setting<Integer> RECORD_BYTES =
      Setting.count("record_bytes", "B", "The size of each record of FILE.", MAX_BYTES);
  private static final Setting<Integer> BLOCK_BYTES =
      Setting.count(
          "block_bytes", "B", "The size of each read from FILE. Default: 4096.", MAX_BYTES);

  @Parameters(arity = "0..1", paramLabel = "FILE", description = "A file of fixed-size records.")
  private @Nullable Path file;

  @Mixin
  private final SettingFlags own =
      new SettingFlags(FROM, SIZE, METHOD, EPSILON, REPEAT, RECORD_BYTES, BLOCK_BYTES);

  @Option(
      names = "--out",
      paramLabel = "FILE",
      description = "Write the picked records here as they are, instead of printing them in hex.")
  private @Nullable Path outPath;

  @Mixin private SimFlags flags;
  @Spec private CommandSpec spec;

  @Override
  public void run() {
    Long from = own.get(FROM);
    Integer recordBytes = own.get(RECORD_BYTES);
    if (file == null) {
      if (from == null || recordBytes != null || outPath != null) {
        throw new UsageException("give either --from N, or a FILE with --record-bytes B");
      }
      pickFrom(from, null, null);
      return;
    }
    if (recordBytes == null) {
      throw new UsageException(file + ": say how long its records are with --record-bytes B");
    }

    try (RecordFile records = new RecordFile(file, recordBytes, own.get(BLOCK_BYTES, 4096));
        AtomicFile copy = outPath == null ? null : AtomicFile.create(outPath, file)) {
      if (from != null && from != records.records()) {
        throw new UsageException(
            file + ": it has " + records.records() + " records, but --from says " + from);
      }
      if (pickFrom(records.records(), records, copy) && copy != null) {
        copy.commit();
      }
    }
  }

  /** False if the results could not be printed, as when the reader of a pipe has gone. */
  private boolean pickFrom(
      long positions, @Nullable RecordFile records, @Nullable AtomicFile copy) {
    int repeats = own.get(REPEAT, 1);
    int size = own.get(SIZE, 1);
    Picker picker = picker(positions, size);
    long[] sample = new long[size];
    String method = method().label();
    BitSource bits = flags.bits();
    PrintWriter out = spec.commandLine().getOut();
    for (int done = 0; done < repeats; done++) {
      long before = bits.bitsDrawn();
      Pick pick = new Pick(sample, picker.pick(bits, sample), bits.bitsDrawn() - before);
      if (records != null) {
        records.restart();
        if (copy != null) {
          copyRecords(pick, records, copy);
        }
      }
      if (flags.json()) {
        JsonLines.print(out, json -> writeJson(json, method, pick, records));
      } else {
        printText(out, pick, records);
      }
      if (done % REPEATS_BETWEEN_FLUSHES == 0 && out.checkError()) {
        return false;
      }
    }
    return true;
  }

  private PickMethod method() {
    return own.get(METHOD, PickMethod.SORT);
  }

  private Picker picker(long positions, int size) {
    try {
      return method().picker(positions, size, own.get(EPSILON, PickMethod.DEFAULT_EPSILON));
    } catch (IllegalArgumentException e) {
      throw new UsageException((file == null ? "" : file + ": ") + e.getMessage(), e);
    }
  }

  private static void copyRecords(Pick pick, RecordFile records, AtomicFile copy) {
    try {
      for (int i = 0; i < pick.size(); i++) {
        copy.stream().write(records.read(pick.sample()[i]));
      }
    } catch (IOException e) {
      throw copy.failure(e);
    }
  }

  private void writeJson(JsonGenerator json, String method, Pick pick, @Nullable RecordFile records)
      throws IOException {
    json.writeStringField("method", method);
    json.writeFieldName("sample");
    json.writeArray(pick.sample(), 0, pick.size());
    json.writeNumberField("random_bits", pick.randomBits());
    if (records == null) {
      return;
    }
    if (outPath == null) {
      json.writeArrayFieldStart("records");
      for (int i = 0; i < pick.size(); i++) {
        json.writeString(hex(records, pick.sample()[i]));
      }
      json.writeEndArray();
    }
    json.writeNumberField("blocks_read", records.blocksRead());
    json.writeNumberField("blocks", records.blocks());
  }

  private void printText(PrintWriter out, Pick pick, @Nullable RecordFile records) {
    if (records != null && outPath == null) {
      for (int i = 0; i < pick.size(); i++) {
        out.println(pick.sample()[i] + "\t" + hex(records, pick.sample()[i]));
      }
    } else {
      for (int i = 0; i < pick.size(); i++) {
        out.print((i == 0 ? "" : " ") + pick.sample()[i]);
      }
      out.println();
    }
    if (pick.size() == 0) {
      Diagnostics.warn("no answer; a smaller --epsilon makes that rarer");
    } else if (records != null) {
      out.flush();
      Diagnostics.info("read " + records.blocksRead() + " of " + records.blocks() + " blocks");
    }
  }

  private static String hex(RecordFile records, long position) {
    return HexFormat.of().formatHex(records.read(position));
  }

  private record Pick(long[] sample, int size, long randomBits) {}
}
