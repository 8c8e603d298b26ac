package dev.thimble.sim.cli;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.cli.Count;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.UsageException;
import dev.thimble.agent.support.files.AtomicFile;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.subset.PickMethod;
import dev.thimble.core.subset.Picker;
import dev.thimble.sim.pick.RecordFile;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.HexFormat;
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

  @Parameters(arity = "0..1", paramLabel = "FILE", description = "A file of fixed-size records.")
  private @Nullable Path file;

  @Option(
      names = "--from",
      paramLabel = "N",
      converter = Count.class,
      description = "The number of positions, up to 2^62.")
  private @Nullable Long from;

  @Option(
      names = "--size",
      paramLabel = "M",
      converter = Count.class,
      description = "How many to pick. Default: 1.")
  private long size = 1;

  @Option(
      names = "--method",
      paramLabel = "NAME",
      description = "swap, dictionary, sort, sequential, skip or offline. Default: sort.")
  private PickMethod method = PickMethod.SORT;

  @Option(
      names = "--epsilon",
      paramLabel = "E",
      converter = Ratio.class,
      description = "For offline: the greatest chance of no answer. Default: 0.001.")
  private double epsilon = PickMethod.DEFAULT_EPSILON;

  @Option(
      names = "--repeat",
      paramLabel = "R",
      converter = Count.class,
      description = "How many independent picks to make. Default: 1.")
  private long repeat = 1;

  @Option(
      names = "--record-bytes",
      paramLabel = "B",
      converter = Count.class,
      description = "The size of each record of FILE.")
  private @Nullable Long recordBytes;

  @Option(
      names = "--block-bytes",
      paramLabel = "B",
      converter = Count.class,
      description = "The size of each read from FILE. Default: 4096.")
  private long blockBytes = 4096;

  @Option(
      names = "--out",
      paramLabel = "FILE",
      description = "Write the picked records here as they are, instead of printing them in hex.")
  private @Nullable Path outPath;

  @Mixin private SimFlags flags;
  @Spec private CommandSpec spec;

  @Override
  public void run() {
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
    int eachRecord = Counts.upTo(MAX_BYTES, "--record-bytes", recordBytes);
    int eachBlock = Counts.upTo(MAX_BYTES, "--block-bytes", blockBytes);
    try (RecordFile records = new RecordFile(file, eachRecord, eachBlock);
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
    int repeats = Counts.upTo(Integer.MAX_VALUE, "--repeat", repeat);
    Picker picker = picker(positions);
    long[] sample = new long[(int) size];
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
        JsonLines.print(out, json -> writeJson(json, pick, records));
      } else {
        printText(out, pick, records);
      }
      if (done % REPEATS_BETWEEN_FLUSHES == 0 && out.checkError()) {
        return false;
      }
    }
    return true;
  }

  private Picker picker(long positions) {
    try {
      return method.picker(positions, Counts.upTo(PickMethod.MAX_SIZE, "--size", size), epsilon);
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

  private void writeJson(JsonGenerator json, Pick pick, @Nullable RecordFile records)
      throws IOException {
    json.writeStringField("method", method.label());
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
