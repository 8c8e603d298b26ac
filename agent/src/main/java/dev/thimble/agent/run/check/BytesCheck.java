package dev.thimble.agent.run.check;

import dev.thimble.agent.config.Config;
import dev.thimble.agent.config.OutputConfig;
import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.item.Attach;
import dev.thimble.agent.output.Encoder;
import dev.thimble.agent.output.WireCost;
import dev.thimble.agent.run.check.ConfigCheck.Finding;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Formatting;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Says what each output of a configuration is expected to send. */
final class BytesCheck {
  private static final int USUAL_RECORD = 60;

  private BytesCheck() {}

  /** A finding for each output whose bytes follow from its results. */
  static List<Finding> of(Config config) {
    List<Finding> findings = new ArrayList<>();
    for (OutputConfig output : config.outputs()) {
      WireCost cost = output.plan().cost(config.device());
      List<StreamConfig> taken =
          config.streams().stream().filter(stream -> output.takes(stream.name())).toList();
      if (cost != null) {
        findings.add(of(output.name(), cost, taken, config.device()));
      }
    }
    return findings;
  }

  private static Finding of(String name, WireCost cost, List<StreamConfig> streams, String device) {
    List<Forecast.Load> loads = new ArrayList<>();
    StringBuilder notes = new StringBuilder();
    double raw = 0;
    int rawReading = 1;
    for (StreamConfig stream : streams) {
      TypicalWindow typical = new TypicalWindow(stream);
      Report result = typical.result(device);
      notes.append(recordNote(cost.encoder(), stream, device));
      if (Double.isNaN(typical.windowsADay())) {
        Encoder encoder = cost.encoder();
        long each =
            stream.spec().columns()
                * cost.ofResult().applyAsLong(encoder == null ? result : encoder.fit(result));
        notes.append(
            "; "
                + stream.name()
                + " sends about "
                + Formatting.bytes((double) each)
                + " for "
                + Formatting.counted(stream.rule().events(), "event")
                + ", which raw take about "
                + Formatting.bytes((double) stream.rule().events() * typical.rawReading()));
        continue;
      }
      loads.addAll(
          Collections.nCopies(
              stream.spec().columns(), new Forecast.Load(List.of(result), typical.windowsADay())));
      raw += typical.rawADay();
      rawReading = Math.max(rawReading, typical.rawReading());
      notes.append(stream.spec().maxKeys() > 0 ? "; that is for one key of " + stream.name() : "");
    }
    if (loads.isEmpty()) {
      return new Finding("bytes", name, true, notes.substring(2), List.of(), null);
    }
    Forecast forecast = Forecast.of(cost, loads, raw);
    if (Double.isNaN(raw)) {
      long readings = (long) Math.ceil(forecast.bytesADay() / rawReading);
      notes.insert(
          0,
          "; that is less than raw only above " + Formatting.grouped(readings) + " readings a day");
    }
    return new Finding("bytes", name, true, forecast.inWords() + notes, List.of(), forecast);
  }

  private static String recordNote(@Nullable Encoder encoder, StreamConfig stream, String device) {
    if (encoder == null || !stream.settings().has(Attach.SETTING)) {
      return "";
    }
    EventShape shape = stream.likelyShape();
    long record = shape == null || shape.recordBytes() <= 0 ? USUAL_RECORD : shape.recordBytes();
    long needed =
        encoder.least(device, stream.info())
            + encoder
                .form()
                .mostRecordBytes(shape == null ? EventKind.READINGS : shape.kind(), record);
    return needed <= encoder.mostBytes()
        ? ""
        : "; no record of "
            + stream.name()
            + " will be attached: one needs a fit of about "
            + needed;
  }
}
