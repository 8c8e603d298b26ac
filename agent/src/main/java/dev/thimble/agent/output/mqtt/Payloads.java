package dev.thimble.agent.output.mqtt;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.store.frame.FrameReader;
import dev.thimble.agent.store.snapshot.Snapshots;
import dev.thimble.agent.store.snapshot.SummaryCodec;
import dev.thimble.agent.store.spool.Message;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.json.Payload;
import dev.thimble.agent.summary.json.ResultJson;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.summary.report.SeriesName;
import dev.thimble.agent.support.settings.Keys;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/** Makes the payload of a window, and of that a summary if it is too large. Thread-safe. */
final class Payloads {
  private static final String COMPACT = "compact";
  private static final String SUMMARY = "summary";
  private static final String FULL = "full";

  private final String kind;
  // A snapshot does not hold what was asked of its window.
  private final Map<String, Questions> questions = new ConcurrentHashMap<>();

  Payloads(Keys keys) {
    kind = keys.choice("payload", List.of(FULL, SUMMARY, COMPACT), FULL);
  }

  byte[] of(Report window) {
    if (kind.equals(COMPACT)) {
      questions.put(SeriesName.of(window).stream(), window.questions());
      return Snapshots.bytesOf(window.summary());
    }
    return json(window, kind.equals(SUMMARY) ? Payload.SUMMARY : Payload.FULL);
  }

  /** The summary of any payload, since one in the spool may be from an earlier configuration. */
  byte[] summaryOf(Message window) {
    byte[] payload = window.payload();
    if (!Snapshots.FORMAT.recognizes(payload)) {
      return withoutItems(payload);
    }
    FrameReader frames =
        new FrameReader(Snapshots.FORMAT, new ByteArrayInputStream(payload), "the spool");
    Summary summary = Objects.requireNonNull(frames.next(SummaryCodec::read));
    return json(
        new Report(summary, questions.getOrDefault(window.series().stream(), Questions.USUAL)),
        Payload.SUMMARY);
  }

  private static byte[] json(Report window, Payload payload) {
    byte[] line = ResultJson.line(window, payload).getBytes(StandardCharsets.UTF_8);
    return Arrays.copyOf(line, line.length - 1);
  }

  // What a summary lacks stands at the end of a full result.
  private static byte[] withoutItems(byte[] json) {
    try (JsonParser parser = new JsonFactory().createParser(json)) {
      parser.nextToken();
      for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
        if (key.equals("census") || key.equals("sample")) {
          byte[] summary = Arrays.copyOf(json, (int) parser.currentTokenLocation().getByteOffset());
          summary[summary.length - 1] = '}';
          return summary;
        }
        parser.nextToken();
        parser.skipChildren();
      }
      return json;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
