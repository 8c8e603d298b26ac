package dev.thimble.agent.output.mqtt;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.store.frame.FrameReader;
import dev.thimble.agent.store.snapshot.Snapshots;
import dev.thimble.agent.store.snapshot.SummaryCodec;
import dev.thimble.agent.store.spool.Message;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.fit.JsonForm;
import dev.thimble.agent.summary.fit.ResultForm;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.summary.report.SeriesName;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/** Makes the payload of a window, and of that a summary if it is too large. Thread-safe. */
final class Payloads {
  private final ResultForm form;
  // A snapshot does not hold what was asked of its window.
  private final Map<String, Questions> questions = new ConcurrentHashMap<>();

  Payloads(ResultForm form) {
    this.form = form;
  }

  byte[] of(Report window) {
    questions.put(SeriesName.of(window).stream(), window.questions());
    return encode(window, form);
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
    return encode(
        new Report(summary, questions.getOrDefault(window.series().stream(), Questions.USUAL)),
        JsonForm.SUMMARY);
  }

  // A message needs no line feed.
  private static byte[] encode(Report window, ResultForm as) {
    byte[] bytes = as.encode(window);
    return as.isText() ? Arrays.copyOf(bytes, bytes.length - 1) : bytes;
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
