package dev.thimble.agent.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.thimble.agent.cli.SettingFlags;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.RecordWriter;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.support.InputException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.zip.GZIPOutputStream;

/**
 * All that a reader gives for one input.
 *
 * @param times as ISO text, or "-" for none
 * @param written every record, passed through the reader's writer
 */
record Trace(
    List<Double> values,
    List<String> times,
    long skipped,
    String firstSkipped,
    String valueName,
    boolean zoned,
    byte[] written) {

  static ReadOptions flags(String... flags) {
    return ReadOptions.of(SettingFlags.parse(ReadOptions.SETTINGS, List.of(flags))).withQuiet(true);
  }

  static Trace of(String text, String... flags) {
    return of(text.getBytes(UTF_8), flags);
  }

  static Trace of(byte[] bytes, String... flags) {
    return of(new ByteArrayInputStream(bytes), flags(flags));
  }

  static Trace of(InputStream in, ReadOptions options) {
    return of(Traces.open(in, "in", options));
  }

  static Trace of(EventReader opened) {
    try (EventReader reader = opened) {
      List<Double> values = new ArrayList<>();
      List<Long> stamps = new ArrayList<>();
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      List<byte[]> records = new ArrayList<>();
      Flow flow = new Flow();
      while (reader.next()) {
        values.add(reader.value());
        stamps.add(reader.time());
        reader.flow(flow);
        byte[] record = new byte[3 + reader.recordLength()];
        reader.copyRecord(record, 3);
        records.add(record);
      }
      RecordWriter writer = reader.newWriter(out);
      for (byte[] record : records) {
        writer.write(record, 3, record.length - 3);
      }
      writer.finish();
      return new Trace(
          values,
          stamps.stream().map(reader.timeline()::settle).map(Trace::iso).toList(),
          reader.skipped(),
          String.valueOf(reader.firstSkipped()),
          reader.shape().valueName(),
          reader.timeline().zoned(),
          out.toByteArray());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static EventReader open(byte[] bytes, ReadOptions options) {
    return Traces.open(new ByteArrayInputStream(bytes), "in", options);
  }

  static String iso(long nanos) {
    return nanos == Event.NO_TIME ? "-" : Instant.ofEpochSecond(0, nanos).toString();
  }

  /** Checks that reading fails with a message that holds each of the parts. */
  static void assertRefused(Runnable reading, String... parts) {
    assertHolds(assertThrows(InputException.class, reading::run).getMessage(), parts);
  }

  static void assertHolds(String message, String... parts) {
    for (String part : parts) {
      assertTrue(message.contains(part), message);
    }
  }

  static byte[] gzip(byte[] bytes) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (GZIPOutputStream zip = new GZIPOutputStream(out)) {
      zip.write(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toByteArray();
  }

  static byte[] join(byte[]... parts) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (byte[] part : parts) {
      out.writeBytes(part);
    }
    return out.toByteArray();
  }

  /** A stream that hands over 1 to {@code most} bytes a read, as a pipe may. */
  static InputStream pipe(byte[] bytes, int most) {
    SplittableRandom random = new SplittableRandom(most);
    return new ByteArrayInputStream(bytes) {
      @Override
      public synchronized int read(byte[] into, int offset, int length) {
        return super.read(into, offset, Math.min(length, 1 + random.nextInt(most)));
      }

      @Override
      public synchronized int available() {
        return 0;
      }
    };
  }

  /** What must not depend on how the input was spelled or delivered. */
  List<Object> events() {
    return List.of(values, times);
  }
}
