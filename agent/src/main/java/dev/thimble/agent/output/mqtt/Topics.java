package dev.thimble.agent.output.mqtt;

import dev.thimble.agent.net.WireText;
import dev.thimble.agent.summary.report.SeriesName;
import dev.thimble.agent.support.files.SafeNames;
import dev.thimble.agent.support.settings.Keys;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The topics of windows and of the status. A name in one is always plain text within one level. */
final class Topics {
  private static final String DEVICE = "{device}";
  private static final String STREAM = "{stream}";
  private static final String COLUMN = "{column}";
  private static final String KEY = "{key}";
  private static final String PLACEHOLDERS = DEVICE + ", " + STREAM + ", " + COLUMN + " and " + KEY;
  private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\w+}");
  // With both, and keys cut at 256 bytes, no topic passes the protocol's 65,535 bytes.
  private static final int LONGEST_PATTERN = 512;
  private static final int LONGEST_NAME = 256;

  private final @Nullable String windows;
  private final @Nullable String status;

  Topics(Keys keys) {
    windows = pattern(keys, "topic");
    // In a tree of its own, so that thimble/# gives nothing but windows.
    String statusPattern =
        Objects.requireNonNullElse(pattern(keys, "status_topic"), "thimble-status/" + DEVICE);
    status = keys.flag("status", true) ? statusPattern : null;
    for (String placeholder : List.of(STREAM, COLUMN, KEY)) {
      if (statusPattern.contains(placeholder)) {
        keys.fault(
            "status_topic", "the status is of the whole device, so it has no " + placeholder);
      }
    }
    if (windows != null && windows.equals(status)) {
      keys.fault("status_topic", "it must differ from the topic of the windows");
    }
  }

  String of(SeriesName series) {
    if (windows != null) {
      return fill(windows, series);
    }
    StringBuilder topic = new StringBuilder("thimble");
    for (String name : series.names()) {
      topic.append('/').append(escape(name));
    }
    return topic.toString();
  }

  /** Null if no status is wanted. */
  @Nullable String statusOf(String device) {
    return status == null ? null : fill(status, new SeriesName(device, "", null, null));
  }

  // An escaped name has no braces, so it cannot act as a placeholder.
  private static String fill(String pattern, SeriesName series) {
    return pattern
        .replace(DEVICE, escape(series.device()))
        .replace(STREAM, escape(series.stream()))
        .replace(COLUMN, escape(Objects.requireNonNullElse(series.column(), "-")))
        .replace(KEY, escape(Objects.requireNonNullElse(series.key(), "-")));
  }

  private static String escape(String name) {
    StringBuilder level = new StringBuilder();
    for (int i = 0; i < name.length(); i = name.offsetByCodePoints(i, 1)) {
      int next = name.codePointAt(i);
      if (WireText.fits(next) && "/+#$%{}".indexOf(next) < 0) {
        level.appendCodePoint(next);
      } else {
        byte[] bytes = Character.toString(next).getBytes(StandardCharsets.UTF_8);
        level.append(HexFormat.of().withPrefix("%").withUpperCase().formatHex(bytes));
      }
    }
    return level.length() <= LONGEST_NAME ? level.toString() : SafeNames.of(name);
  }

  private static @Nullable String pattern(Keys keys, String key) {
    String text = keys.text(key);
    if (text == null) {
      return null;
    }
    if (text.indexOf('+') >= 0 || text.indexOf('#') >= 0) {
      keys.fault(key, "+ and # are for subscribers; there are " + PLACEHOLDERS);
    } else if (text.length() > LONGEST_PATTERN) {
      keys.fault(key, "it is over " + LONGEST_PATTERN + " characters");
    } else if (!WireText.fits(text)) {
      keys.fault(key, WireText.UNFIT);
    }
    Matcher unknown = PLACEHOLDER.matcher(fill(text, new SeriesName("-", "-", null, null)));
    if (unknown.find()) {
      keys.fault(key, "no placeholder " + unknown.group() + "; there are " + PLACEHOLDERS);
    }
    return text;
  }
}
