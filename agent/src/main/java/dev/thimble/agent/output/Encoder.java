package dev.thimble.agent.output;

import dev.thimble.agent.store.snapshot.Snapshots;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.WindowIds;
import dev.thimble.agent.summary.fit.Fitter;
import dev.thimble.agent.summary.fit.JsonForm;
import dev.thimble.agent.summary.fit.LeastForm;
import dev.thimble.agent.summary.fit.ResultForm;
import dev.thimble.agent.summary.json.Payload;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.settings.Keys;
import dev.thimble.agent.window.spec.LeastSize;
import dev.thimble.core.bits.Words;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import java.util.List;

/**
 * The keys {@code payload} and {@code fit} of an output.
 *
 * @param form what a result is written as
 * @param mostBytes the most that one may take; {@link Long#MAX_VALUE} without {@code fit}
 */
public record Encoder(ResultForm form, long mostBytes) {
  public static final Encoder FULL = new Encoder(JsonForm.FULL, Long.MAX_VALUE);
  public static final Encoder COMPACT = new Encoder(Snapshots.FORM, Long.MAX_VALUE);

  /** Reads the keys. {@code binary} says whether the payload may be a snapshot. */
  public static Encoder read(Keys keys, boolean binary) {
    ResultForm form;
    if (binary && keys.peek("payload").equals("compact")) {
      form = Snapshots.FORM;
    } else if (binary) {
      form =
          keys.choice("payload", List.of("full", "summary", "compact"), "full").equals("full")
              ? JsonForm.FULL
              : JsonForm.SUMMARY;
    } else {
      form =
          JsonForm.of(keys.settings(List.of(Payload.SETTING)).get(Payload.SETTING, Payload.FULL));
    }
    return new Encoder(
        form, keys.settings(List.of(Fitter.SETTING)).get(Fitter.SETTING, Long.MAX_VALUE));
  }

  /** Refuses a {@code fit} that a result of these streams could exceed, with a SettingException. */
  public void admit(String device, List<StreamInfo> streams) {
    for (StreamInfo stream : streams) {
      if (mostBytes < Long.MAX_VALUE) {
        LeastSize.require(mostBytes, form, stream.spec(), stream.shape(), device, stream.stream());
      }
    }
  }

  /** The bytes that are enough for the least form of any result of this stream. */
  public long least(String device, StreamInfo stream) {
    return LeastSize.of(form, stream.spec(), stream.shape(), device, stream.stream());
  }

  /** The fewest bytes for this result that cut its key no shorter than {@code fit} does. */
  public long least(Report result) {
    Summary summary = result.summary();
    long least = Fitter.least(form, result);
    if (summary.label().key() != null) {
      least =
          Math.max(
              least,
              LeastForm.bytesFor(form, summary.label(), summary.design(), result.questions()));
    }
    return Math.min(mostBytes, least);
  }

  /** Whether it can be brought within {@code fit}. A merge of windows has a longer id than they. */
  public boolean canFit(Report result) {
    return mostBytes == Long.MAX_VALUE
        || Fitter.least(form, result) <= mostBytes
        || encode(result).length <= mostBytes;
  }

  /** The result within {@code fit}, as bytes. JSON ends in a line feed. */
  public byte[] encode(Report result) {
    return form.encode(fit(result));
  }

  /** The result within {@code fit}. */
  public Report fit(Report result) {
    return mostBytes == Long.MAX_VALUE
        ? result
        : new Fitter(form, mostBytes).fit(result, bitsFor(result));
  }

  /** The same within these bytes too, or else in its least form. */
  public Report fit(Report result, long bytes) {
    return new Encoder(form, Math.min(mostBytes, Math.max(bytes, least(result)))).fit(result);
  }

  // A result that is sent again after a crash must be the same, so the bits follow from its id. The
  // run's part of that is 64 random bits, unrelated to the sample's; under a seed, the seed serves.
  private static BitSource bitsFor(Report result) {
    Label label = result.summary().label();
    String id = String.valueOf(label.id());
    String run = WindowIds.runOf(id);
    return new SeededBits(
        label.seedTag() != 0 ? label.seedTag() : hashOf(run), hashOf(id.substring(run.length())));
  }

  private static long hashOf(String text) {
    long hash = 0;
    for (int i = 0; i < text.length(); i++) {
      hash = Words.mix(hash + text.charAt(i));
    }
    return hash;
  }
}
