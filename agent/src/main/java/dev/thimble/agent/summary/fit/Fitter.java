package dev.thimble.agent.summary.fit;

import dev.thimble.agent.item.Field;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Sizes;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.stream.Guarantee;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Objects;
import java.util.function.ToIntFunction;
import java.util.zip.CRC32C;

/**
 * Makes results fit a number of bytes. Counts, range and sums stay exact, and bounds stay certain.
 *
 * <p>The sample's size is fixed first, from bounds that the draw cannot change: dropping items
 * until the rest fit would favour those that are cheap to send. The statistics share what the drawn
 * items leave. Thread-safe.
 */
public final class Fitter {
  public static final Setting<Long> SETTING =
      Setting.of(
          "fit",
          "BYTES",
          "The most bytes that a result may take, as a snapshot or as a line of JSON.",
          Sizes::parseBytes);

  /** The bytes that a key needs at least: a tilde and a hash. */
  public static final int SHORTEST_CUT_KEY = 9;

  // The statistics get the first bytes, and then three quarters, unless they need fewer.
  private static final int FIRST_BYTES = 100;
  private static final int SAMPLE_SHARE = 4;
  private static final int MOST_SHARED_BYTES = 1000;
  private static final int FEWEST_ITEMS = 3;

  private final ResultForm form;
  private final int bytes;

  /** For results that are sent in this form. */
  public Fitter(ResultForm form, long bytes) {
    this.form = form;
    this.bytes = (int) Math.min(Integer.MAX_VALUE, bytes);
  }

  /** The bytes of this result's least form, with its whole label. */
  public static int least(ResultForm form, Report report) {
    return form.encode(
            new Report(LeastForm.of(report.summary(), report.questions()), report.questions())
                .lean())
        .length;
  }

  /**
   * The result itself if it fits. It is over the bytes only if they are below {@link
   * LeastForm#bytesFor}.
   */
  public Report fit(Report whole, BitSource bits) {
    Questions asked = whole.questions();
    ToIntFunction<Summary> size = result -> form.encode(new Report(result, asked).lean()).length;
    Summary window = withKeyCut(whole.summary(), asked);
    long longest = window.tally().get(Tally.Counter.LONGEST_RECORD);
    int items =
        longest == 0
            ? 0
            : sampleSize(
                window,
                asked,
                size,
                form.mostRecordBytes(window.design().subject().kind(), longest));
    if (items == 0) {
      // All items carry their records or none does, since those that happen to fit are the short
      // ones.
      window =
          window.items().attached() == 0
              ? window
              : window.withSample(window.design(), window.items().keepingAttachments(0));
      items = sampleSize(window, asked, size, 0);
    }
    if (items == window.items().size()
        && window.items().attached() == whole.summary().items().attached()
        && Objects.equals(window.label().key(), whole.summary().label().key())
        && form.encode(whole).length <= bytes) {
      return whole;
    }
    Summary fitted =
        new StatsFitter(FairCut.of(LeastForm.fitted(window), items, bits), asked, size).fit(bytes);
    Report withAllKeys = new Report(fitted, asked);
    if (form.encode(withAllKeys).length <= bytes) {
      return withAllKeys;
    }
    for (Summary shorter : LeastForm.abridged(fitted)) {
      fitted = size.applyAsInt(fitted) > bytes ? shorter : fitted;
    }
    return new Report(fitted, asked).lean();
  }

  private int sampleSize(
      Summary window, Questions asked, ToIntFunction<Summary> size, long record) {
    int all = window.items().size();
    Summary padded = LeastForm.padded(window);
    // A sample of all events is no draw, so its real cost may decide.
    boolean isDraw =
        all < window.design().population()
            || window.items().has(Field.LOG_KEY)
            || window.design().kind().guarantee() == Guarantee.INDEPENDENT_DRAWS;
    if (form.mostSampleBytes(window, all) == 0 || (!isDraw && size.applyAsInt(padded) <= bytes)) {
      return all;
    }
    int room = bytes - size.applyAsInt(LeastForm.of(padded, asked));

    int share =
        record > 0 ? room / 2 : Math.min(MOST_SHARED_BYTES, (room - FIRST_BYTES) / SAMPLE_SHARE);
    // The sample also gets what the statistics leave of their own share.
    StatsFitter stats = new StatsFitter(FairCut.none(LeastForm.fitted(padded)), asked, size);
    int spare = bytes - size.applyAsInt(stats.fit(bytes - Math.max(0, share)));
    int items = (int) Math.min(all, spare / (form.usualItemBytes(window) + record));
    while (items > 0 && form.mostSampleBytes(window, items) + items * record > room) {
      items--;
    }
    // A merged sample is no larger than its smallest part, unless that has no items at all.
    return items < Math.min(all, FEWEST_ITEMS) ? 0 : items;
  }

  // The cut depends on the names alone, so that a series keeps one key.
  private Summary withKeyCut(Summary window, Questions asked) {
    String key = window.label().key();
    if (key == null) {
      return window;
    }
    CRC32C hash = new CRC32C();
    hash.update(key.getBytes(StandardCharsets.UTF_8));
    String suffix = "~" + HexFormat.of().toHexDigits((int) hash.getValue());
    Label names = window.label().with(Label.Tag.ALARM, null);
    String cut = key;
    for (int end = key.length(); end > 0; ) {
      int over = bytesFor(names, cut, window, asked) - bytes;
      if (over <= 0) {
        break;
      }
      // No character takes over six bytes.
      end = Math.max(0, end - Math.max(1, over / 6));
      end -= end > 0 && Character.isHighSurrogate(key.charAt(end - 1)) ? 1 : 0;
      cut = key.substring(0, end) + suffix;
    }
    boolean gains = bytesFor(names, cut, window, asked) < bytesFor(names, key, window, asked);
    return gains ? window.withLabel(window.label().with(Label.Tag.KEY, cut)) : window;
  }

  private int bytesFor(Label names, String key, Summary window, Questions asked) {
    return LeastForm.bytesFor(form, names.with(Label.Tag.KEY, key), window.design(), asked);
  }
}
