package dev.thimble.agent.window.spec;

import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.anonymous.AddressKey;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.fit.Fitter;
import dev.thimble.agent.summary.fit.LeastForm;
import dev.thimble.agent.summary.fit.ResultForm;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The fewest bytes that every result of a stream can be fitted to, known before it has any. */
public final class LeastSize {
  // Stands for a column or a unit that only the input will tell.
  private static final String UNKNOWN_NAME = "a column's name";

  private LeastSize() {}

  /**
   * The shape is null if only the content tells; the device and the stream if it is no live one.
   */
  public static int of(
      ResultForm form,
      SampleSpec spec,
      @Nullable EventShape shape,
      @Nullable String device,
      @Nullable String stream) {
    String column =
        longest(shape == null ? spec.settings().texts(ReadOptions.COLUMN) : shape.columns());
    column = column == null ? UNKNOWN_NAME : column;
    Label names =
        Label.of("", 0)
            .withNames(device, stream)
            .with(Label.Tag.COLUMN, spec.columns() > 1 ? column : null)
            .with(Label.Tag.KEY, spec.maxKeys() > 0 ? "~".repeat(Fitter.SHORTEST_CUT_KEY) : null)
            .with(Label.Tag.UNIT, longest(spec.settings().texts(Conversion.UNIT)))
            .with(Label.Tag.ALARM, longest(spec.settings().texts(AlarmRule.ALARM)));
    AddressKey secret = spec.questions().addressKey();
    names = names.with(Label.Tag.ANONYMIZED, secret == null ? null : secret.id());
    if (names.unit() == null && shape != null) {
      names = names.with(Label.Tag.UNIT, shape.unit());
    }
    Design design =
        new Design(
            spec.kind(), Subject.of(shape == null ? EventKind.PACKETS : shape.kind()), column, 0);
    return LeastForm.bytesFor(form, names, design, spec.questions());
  }

  /** Refuses a size below {@link #of} with a SettingException that names the size that would do. */
  public static void require(
      long bytes,
      ResultForm form,
      SampleSpec spec,
      @Nullable EventShape shape,
      @Nullable String device,
      @Nullable String stream) {
    int least = of(form, spec, shape, device, stream);
    if (bytes < least) {
      throw Fitter.SETTING.fault(
          bytes
              + " bytes cannot hold a result"
              + (stream == null ? "" : " of " + stream)
              + (form.isText() ? " as JSON" : " as a snapshot")
              + "; the least is "
              + least);
    }
  }

  private static @Nullable String longest(List<String> texts) {
    String longest = null;
    for (String text : texts) {
      longest = longest == null || text.length() > longest.length() ? text : longest;
    }
    return longest;
  }
}
