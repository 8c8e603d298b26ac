package dev.thimble.agent.format.signal;

import dev.thimble.agent.support.Formatting;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a signal's frames hold.
 *
 * @param channels the name of each reading of a frame
 * @param rate frames a second, or 0 if that is not known
 * @param unit the readings' unit, if the source knows it
 */
public record SignalFormat(
    Encoding encoding, List<String> channels, double rate, @Nullable String unit) {
  /** Frames whose channels have only numbers. */
  public static SignalFormat numbered(Encoding encoding, int channels, double rate) {
    List<String> names = new ArrayList<>();
    for (int channel = 1; channel <= channels; channel++) {
      names.add(Integer.toString(channel));
    }
    return new SignalFormat(encoding, List.copyOf(names), rate, null);
  }

  /** Frames of readings that were parsed or converted, for a {@link ReadingBlocks}. */
  public static SignalFormat ofReadings(List<String> channels, double rate, @Nullable String unit) {
    return new SignalFormat(Encoding.DOUBLES, List.copyOf(channels), rate, unit);
  }

  /** The length of a frame. */
  public int frameBytes() {
    return encoding.bytes() * channels.size();
  }

  /** Such as {@code 2 channels of s16le at 48000 Hz}. */
  public String inWords() {
    return Formatting.counted(channels.size(), "channel")
        + (encoding.equals(Encoding.DOUBLES) ? "" : " of " + encoding.name())
        + (rate == 0 ? "" : " at " + Formatting.plain(rate) + " Hz");
  }
}
