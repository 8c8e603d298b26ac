package dev.thimble.agent.format.signal;

import dev.thimble.agent.event.BlockMeasure;
import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.SignalFlags;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.Nearest;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.core.signal.AWeighting;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * How one signal is cut and measured: the user's settings, checked against its format.
 *
 * @param frames the length of a block
 * @param channels the places in a frame of the channels in use
 * @param levelOffset what {@code full_scale} adds to a level, in dB
 */
public record BlockPlan(
    SignalFormat format,
    int frames,
    List<Integer> channels,
    List<Column> columns,
    double levelOffset,
    boolean quiet) {
  /** The channel of a column that is the greatest over all in use. */
  static final int ALL_CHANNELS = -1;

  private static final int MAX_BLOCK_BYTES = 32 << 20;
  private static final int MAX_BLOCK_FRAMES = 1 << 23;

  /** A value of each block. {@code channel} is an index into {@link #channels}. */
  record Column(String name, BlockMeasure measure, int channel) {}

  /** For frames of which {@code --channel} chooses some. A bad setting is a SettingException. */
  public static BlockPlan of(SignalFormat format, ReadOptions options) {
    return of(format, options, List.of());
  }

  /** {@code spellings} are the user's names for the channels, where those may differ. */
  private static BlockPlan of(SignalFormat format, ReadOptions options, List<String> spellings) {
    Settings settings = options.settings();
    for (Setting<String> other : List.of(ReadOptions.PER, ReadOptions.WEIGHT, ReadOptions.CHANGE)) {
      if (settings.has(other)) {
        throw other.fault("the blocks of a signal have no such field");
      }
    }
    List<Integer> channels = new ArrayList<>();
    for (String name : settings.all(SignalFlags.CHANNEL)) {
      int channel = find(name, format.channels(), SignalFlags.CHANNEL);
      if (!channels.contains(channel)) {
        channels.add(channel);
      }
    }
    for (int all = 0; !settings.has(SignalFlags.CHANNEL) && all < format.channels().size(); all++) {
      channels.add(all);
    }
    List<Column> columns = new ArrayList<>();
    boolean levels = false;
    for (String name : options.columns().isEmpty() ? List.of("rms") : options.columns()) {
      Column column = column(name, format, channels, spellings);
      levels |= column.measure().isLevel();
      columns.add(column);
    }
    Double fullScale = settings.get(SignalFlags.FULL_SCALE);
    if (fullScale != null && !levels) {
      throw SignalFlags.FULL_SCALE.fault("it is for the columns level and level_a; choose one");
    }
    // A sine's rms is 3.01 dB below its peak.
    double offset = fullScale == null ? 0 : fullScale + 10 * StrictMath.log10(2);
    return new BlockPlan(
        format, framesOf(format, settings), channels, columns, offset, options.quiet());
  }

  /** For frames that hold only the chosen channels, as the source has done the choosing. */
  public static BlockPlan ofChosen(SignalFormat format, ReadOptions options) {
    return of(format, options.with(SignalFlags.CHANNEL, null), wantedChannels(options));
  }

  /** The channels that {@code --channel} names; or else those that the columns name, if all do. */
  public static List<String> wantedChannels(ReadOptions options) {
    List<String> channels = new ArrayList<>(options.settings().all(SignalFlags.CHANNEL));
    if (!channels.isEmpty()) {
      return channels;
    }
    for (String column : options.columns()) {
      String channel = column.substring(column.indexOf('.') + 1);
      if (channel.equals(column) || BlockMeasure.ofColumn(column) == null) {
        return List.of();
      }
      if (!channels.contains(channel)) {
        channels.add(channel);
      }
    }
    return channels;
  }

  /** What a column measures, or a SettingException. */
  public static BlockMeasure measureOf(String name) {
    BlockMeasure measure = BlockMeasure.ofColumn(name);
    if (measure == null) {
      throw ReadOptions.COLUMN.fault(
          "a block has no column \""
              + name
              + "\"; "
              + Nearest.among(name, BlockMeasure.labels())
              + ". A channel is chosen with --channel, or as in rms.2");
    }
    return measure;
  }

  private static Column column(
      String name, SignalFormat format, List<Integer> inUse, List<String> spellings) {
    BlockMeasure measure = measureOf(name);
    if (measure == BlockMeasure.LEVEL_A
        && (format.rate() < AWeighting.MIN_RATE || format.rate() > AWeighting.MAX_RATE)) {
      throw ReadOptions.COLUMN.fault("level_a needs a known sample rate from 1000 to 1000000 Hz");
    }
    int dot = name.indexOf('.');
    if (dot < 0) {
      return new Column(name.toLowerCase(Locale.ROOT), measure, ALL_CHANNELS);
    }
    String channel = name.substring(dot + 1);
    int place =
        spellings.contains(channel) && spellings.size() == inUse.size()
            ? spellings.indexOf(channel)
            : inUse.indexOf(find(channel, format.channels(), ReadOptions.COLUMN));
    if (place < 0) {
      throw ReadOptions.COLUMN.fault("channel " + channel + " is not in use; add it to --channel");
    }
    return new Column(measure.label() + "." + channel, measure, place);
  }

  /** The index of a channel, by its name or else by its number. */
  private static int find(String wanted, List<String> names, Setting<?> setting) {
    int index = names.indexOf(wanted);
    for (int i = 0; i < names.size() && index < 0; i++) {
      index = names.get(i).equalsIgnoreCase(wanted) || wanted.equals("" + (i + 1)) ? i : -1;
    }
    if (index < 0) {
      throw setting.fault(
          "no channel \"" + wanted + "\"; the channels are " + String.join(", ", names));
    }
    return index;
  }

  private static int framesOf(SignalFormat format, Settings settings) {
    SignalFlags.BlockLength length = settings.get(SignalFlags.BLOCK, SignalFlags.BlockLength.USUAL);
    if (length.frames() == 0 && format.rate() == 0) {
      throw SignalFlags.BLOCK.fault(
          "a span needs a known rate; give --sample-rate, or a number of frames");
    }
    long frames =
        length.frames() > 0 ? length.frames() : Math.round(length.nanos() * format.rate() / 1e9);
    int most = Math.min(MAX_BLOCK_FRAMES, MAX_BLOCK_BYTES / format.frameBytes());
    if (frames < 1 || frames > most) {
      throw SignalFlags.BLOCK.fault(
          "a block of "
              + format.inWords()
              + " holds 1 to "
              + Formatting.grouped(most)
              + " frames, and this one would hold "
              + Formatting.grouped(frames));
    }
    return (int) frames;
  }

  /** The same, for readings that have turned out to be in this unit. */
  public BlockPlan withUnit(@Nullable String unit) {
    SignalFormat known =
        new SignalFormat(format.encoding(), format.channels(), format.rate(), unit);
    return new BlockPlan(known, frames, channels, columns, levelOffset, quiet);
  }

  /** What such blocks carry. */
  public EventShape shape(boolean timed) {
    List<String> names = new ArrayList<>();
    for (Column column : columns) {
      names.add(column.name());
    }
    return new EventShape(
        EventKind.BLOCKS,
        timed,
        List.copyOf(names),
        format.unit(),
        WavWriter.fileBytes(format.encoding(), wavDataBytes()));
  }

  /** The length of a block as it comes. */
  public int blockBytes() {
    return frames * format.frameBytes();
  }

  /** The length of a block's frames in a WAV file, which holds the channels in use. */
  int wavDataBytes() {
    return frames * channels.size() * format.encoding().bytes();
  }
}
