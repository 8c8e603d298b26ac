package dev.thimble.agent.format.io;

import dev.thimble.agent.support.Nearest;
import dev.thimble.agent.support.settings.Numbers;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Spans;
import java.util.List;
import java.util.Locale;

/** The settings that say how to read a signal and cut it into blocks. */
public final class SignalFlags {
  /** The most channels of a signal. */
  public static final int MAX_CHANNELS = 256;

  /** The most frames a second. */
  public static final double MAX_RATE = 1e9;

  private static final List<String> FORMATS =
      List.of(
          "u8", "s8", "s16le", "s16be", "u16le", "u16be", "s24le", "s24be", "u24le", "u24be",
          "s32le", "s32be", "u32le", "u32be", "f32le", "f32be", "f64le", "f64be");

  public static final Setting<BlockLength> BLOCK =
      Setting.of(
          "block",
          "SPAN|N",
          "Cut a signal into blocks of this span, or of N frames; each is one event. On text, this makes the readings a signal. Default: 125ms.",
          BlockLength::parse);
  public static final Setting<String> CHANNEL =
      Setting.text(
              "channel",
              "NAME",
              "A signal's channel, by name or number from 1. Default: all, or the first measurement of text.")
          .as(Setting.Arity.REPEATED);
  public static final Setting<String> FORMAT =
      Setting.of(
          "format",
          "NAME",
          "Read raw frames, such as u8, s16le, s16be, s24le, s32le or f32le.",
          SignalFlags::parseFormat);
  public static final Setting<Long> CHANNELS =
      Setting.whole("channels", "N", "The channels of raw frames. Default: 1.", 1, MAX_CHANNELS);
  public static final Setting<Double> SAMPLE_RATE =
      Setting.of(
          "sample_rate", "HZ", "Frames a second, of raw frames or text.", SignalFlags::parseRate);
  public static final Setting<Double> FULL_SCALE =
      Setting.number(
          "full_scale", "DB", "For level and level_a: the level of a sine whose peak is 1.");

  /** All of them. */
  public static final List<Setting<?>> SETTINGS =
      List.of(BLOCK, CHANNEL, FORMAT, CHANNELS, SAMPLE_RATE, FULL_SCALE);

  /** The length of a block. One of the two is 0. */
  public record BlockLength(long frames, long nanos) {
    /** 125 ms, the "fast" of sound level meters. */
    public static final BlockLength USUAL = new BlockLength(0, 125_000_000);

    private static BlockLength parse(String text) {
      return !text.isEmpty() && Character.isLetter(text.charAt(text.length() - 1))
          ? new BlockLength(0, Spans.parseNanos(text))
          : new BlockLength(Numbers.whole(text, 1, Integer.MAX_VALUE), 0);
    }
  }

  private SignalFlags() {}

  private static String parseFormat(String text) {
    // ALSA spells them S16_LE, S24_3LE and FLOAT_LE. Its S24_LE takes four bytes, unlike s24le.
    String name = text.toLowerCase(Locale.ROOT);
    if (!name.matches("[su]24_[lb]e")) {
      name = name.replace("float64_", "f64").replace("float_", "f32").replaceFirst("_3?", "");
    }
    if (!FORMATS.contains(name)) {
      throw new IllegalArgumentException(Nearest.refusal("format", text, FORMATS));
    }
    return name;
  }

  private static double parseRate(String text) {
    double rate = Numbers.real(text);
    if (rate < 1e-6 || rate > MAX_RATE) {
      throw new IllegalArgumentException(text + " is not a rate in Hz, such as 48000");
    }
    return rate;
  }
}
