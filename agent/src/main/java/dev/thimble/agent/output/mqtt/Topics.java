package dev.thimble.agent.output.mqtt;

import dev.thimble.agent.net.mqtt.MqttText;
import dev.thimble.agent.store.spool.Message;
import dev.thimble.agent.support.files.SafeNames;
import dev.thimble.agent.support.settings.Keys;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The topics of windows and of the status. A name in one is always plain text within one level. */
final class Topics {
  private static final String DEVICE = "{device}";
  private static final String STREAM = "{stream}";
  private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\w+}");
  // With both, no topic passes the protocol's 65,535 bytes.
  private static final int LONGEST_PATTERN = 512;
  private static final int LONGEST_NAME = 256;

  private final String windows;
  private final @Nullable String status;

  Topics(Keys keys) {
    windows = pattern(keys, "topic", "thimble/" + DEVICE + "/" + STREAM);
    // In a tree of its own, so that thimble/# gives nothing but windows.
    String statusPattern = pattern(keys, "status_topic", "thimble-status/" + DEVICE);
    status = keys.flag("status", true) ? statusPattern : null;
    if (statusPattern.contains(STREAM)) {
      keys.fault("status_topic", "the status is of the whole device, so it has no " + STREAM);
    } else if (windows.equals(status)) {
      keys.fault("status_topic", "it must differ from the topic of the windows");
    }
  }

  String of(Message window) {
    return fill(windows, window.device(), window.stream());
  }

  /** Null if no status is wanted. */
  @Nullable String statusOf(String device) {
    return status == null ? null : fill(status, device, "");
  }

  // An escaped name has no braces, so it cannot act as a placeholder.
  private static String fill(String pattern, String device, String stream) {
    return pattern.replace(DEVICE, escape(device)).replace(STREAM, escape(stream));
  }

  private static String escape(String name) {
    StringBuilder level = new StringBuilder();
    for (int i = 0; i < name.length(); i = name.offsetByCodePoints(i, 1)) {
      int next = name.codePointAt(i);
      if (MqttText.fits(next) && "/+#$%{}".indexOf(next) < 0) {
        level.appendCodePoint(next);
      } else {
        byte[] bytes = Character.toString(next).getBytes(StandardCharsets.UTF_8);
        level.append(HexFormat.of().withPrefix("%").withUpperCase().formatHex(bytes));
      }
    }
    return level.length() <= LONGEST_NAME ? level.toString() : SafeNames.of(name);
  }

  private static String pattern(Keys keys, String key, String usual) {
    String text = keys.text(key);
    if (text == null) {
      return usual;
    }
    if (text.indexOf('+') >= 0 || text.indexOf('#') >= 0) {
      keys.fault(key, "+ and # are for subscribers; write " + DEVICE + " or " + STREAM);
    } else if (text.length() > LONGEST_PATTERN) {
      keys.fault(key, "it is over " + LONGEST_PATTERN + " characters");
    } else if (!MqttText.fits(text)) {
      keys.fault(key, MqttText.UNFIT);
    }
    Matcher unknown = PLACEHOLDER.matcher(fill(text, "-", "-"));
    if (unknown.find()) {
      keys.fault(
          key, "no placeholder " + unknown.group() + "; there are " + DEVICE + " and " + STREAM);
    }
    return text;
  }
}
