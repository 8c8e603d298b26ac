package dev.thimble.agent.format.signal;

import dev.thimble.agent.event.BlockMeasure;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.io.ByteInput;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.SignalFlags;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Opens signals. Where a method takes {@code live}, it says whether the frames are being made now.
 */
public final class Signals {
  private Signals() {}

  /** A reader of WAV or raw frames, or null if the input is neither. Other sound is refused. */
  public static @Nullable RawBlocks open(ByteInput in, ReadOptions options, boolean live) {
    Settings settings = options.settings();
    if (WavHeader.startsAt(in, 0)) {
      WavHeader header = WavHeader.read(in);
      SignalFormat format = header.format();
      requireAgreement(in, settings, SignalFlags.FORMAT, format.encoding().name(), format);
      requireAgreement(in, settings, SignalFlags.CHANNELS, (long) format.channels().size(), format);
      requireAgreement(in, settings, SignalFlags.SAMPLE_RATE, format.rate(), format);
      return new WavBlocks(in, header, BlockPlan.of(format, options), clock(format, options, live));
    }
    if (!settings.has(SignalFlags.FORMAT)) {
      if (!options.midLine()) {
        refuseOtherSound(in);
      }
      return null;
    }
    SignalFormat format = rawFormat(settings, 1, 0);
    return new RawBlocks(in, BlockPlan.of(format, options), clock(format, options, live));
  }

  /**
   * The rows that {@code text} reads under some options; as blocks, if {@code --block} is given.
   */
  public static EventReader ofText(
      String name, ReadOptions options, boolean live, Function<ReadOptions, EventReader> text) {
    Settings settings = options.settings();
    if (settings.has(SignalFlags.FORMAT)) {
      throw SignalFlags.FORMAT.fault("raw frames need an unbroken stream, not runs or messages");
    }
    if (!settings.has(SignalFlags.BLOCK)) {
      refuseSettings(settings, "it is for signals; add --block to read text as one");
      return text.apply(options);
    }
    if (settings.has(SignalFlags.CHANNELS)) {
      throw SignalFlags.CHANNELS.fault("it is for raw frames; name columns of text with --channel");
    }
    EventReader rows = text.apply(forRows(options));
    SignalFormat format =
        SignalFormat.ofReadings(
            rows.shape().columns(),
            settings.get(SignalFlags.SAMPLE_RATE, 0.0),
            rows.shape().unit());
    return new TextBlocks(
        name, rows, BlockPlan.ofChosen(format, options), clock(format, options, live), live);
  }

  /** The options that read the rows of text, also where these make a signal of them. */
  public static ReadOptions forRows(ReadOptions options) {
    if (!options.settings().has(SignalFlags.BLOCK)) {
      return options;
    }
    Settings rows =
        options.settings().withAll(ReadOptions.COLUMN, BlockPlan.wantedChannels(options));
    for (Setting<?> setting : SignalFlags.SETTINGS) {
      rows = rows.with(setting, null);
    }
    return new ReadOptions(rows, options.needsTimes(), options.quiet(), null, options.midLine());
  }

  /**
   * The blocks that these settings suggest, to reckon memory before a source is open; null if they
   * suggest none. What they leave open is taken to be 16-bit stereo at 48 kHz.
   */
  public static @Nullable EventShape likelyShape(Settings settings) {
    ReadOptions options = ReadOptions.of(settings);
    boolean signal = !settings.only(SignalFlags.SETTINGS).given().isEmpty();
    for (String column : options.columns()) {
      BlockMeasure measure = BlockMeasure.ofColumn(column);
      // Logs often have columns of these two names.
      signal |= measure != null && measure != BlockMeasure.LEVEL && measure != BlockMeasure.MEAN;
    }
    double rate = settings.get(SignalFlags.SAMPLE_RATE, 48_000.0);
    List<String> named = BlockPlan.wantedChannels(options);
    try {
      if (!signal) {
        return null;
      } else if (settings.has(SignalFlags.FORMAT) || named.isEmpty()) {
        int channels = settings.has(SignalFlags.FORMAT) ? 1 : 2;
        return BlockPlan.of(rawFormat(settings, channels, rate), options).shape(true);
      }
      return BlockPlan.ofChosen(SignalFormat.ofReadings(named, rate, null), options).shape(true);
    } catch (SettingException e) {
      return null;
    }
  }

  private static SignalFormat rawFormat(Settings settings, long usualChannels, double usualRate) {
    return SignalFormat.numbered(
        Encoding.named(settings.get(SignalFlags.FORMAT, "s16le")),
        settings.get(SignalFlags.CHANNELS, usualChannels).intValue(),
        settings.get(SignalFlags.SAMPLE_RATE, usualRate));
  }

  /** Refuses any setting that only signals have. */
  public static void refuseSettings(Settings settings, String reason) {
    for (Setting<?> setting : SignalFlags.SETTINGS) {
      if (settings.has(setting)) {
        throw setting.fault(reason);
      }
    }
  }

  // Windows that go by the input's own times must not depend on when it is read.
  private static FrameClock clock(SignalFormat format, ReadOptions options, boolean live) {
    return live && !options.needsTimes()
        ? FrameClock.live(format.rate())
        : FrameClock.elapsed(format.rate());
  }

  private static <T> void requireAgreement(
      ByteInput in, Settings settings, Setting<T> setting, T stated, SignalFormat format) {
    if (!settings.get(setting, stated).equals(stated)) {
      throw setting.fault(in.name() + " is a WAV file, whose header says " + format.inWords());
    }
  }

  private static void refuseOtherSound(ByteInput in) {
    String name = null;
    if (WavHeader.has(in, 0, "fLaC") && (in.peek(4) & 0x7F) == 0) {
      name = "FLAC";
    } else if (WavHeader.has(in, 0, "OggS\0")) {
      name = "Ogg";
    } else if ((WavHeader.has(in, 0, "ID3") && in.peek(3) <= 4 && in.peek(4) == 0)
        || in.startsWith(0xFF, 0xFB)
        || in.startsWith(0xFF, 0xF3)) {
      name = "MP3";
    } else if (WavHeader.has(in, 0, "\0\0\0") && WavHeader.has(in, 4, "ftyp")) {
      name = "MP4";
    } else if (WavHeader.has(in, 0, "FORM") && in.peek(4) >= 0 && WavHeader.has(in, 8, "AIF")) {
      name = "AIFF";
    } else if (WavHeader.has(in, 0, ".snd\0")) {
      name = "AU";
    } else if (WavHeader.has(in, 0, "riff.\221")) {
      name = "Wave64";
    }
    if (name != null) {
      throw WavHeader.unreadable(in, "sound in the " + name + " format");
    }
  }
}
