package dev.thimble.agent.source.alsa;

import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.io.ByteInput;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.SignalFlags;
import dev.thimble.agent.format.signal.BlockPlan;
import dev.thimble.agent.format.signal.BlockReader;
import dev.thimble.agent.format.signal.Encoding;
import dev.thimble.agent.format.signal.SignalFormat;
import dev.thimble.agent.source.FirstRecord;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.source.SourceRequest;
import dev.thimble.agent.source.process.Child;
import dev.thimble.agent.source.process.Programs;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.settings.Settings;
import java.util.List;
import java.util.function.Consumer;

/** A sound card, captured by arecord. */
public final class AlsaSource implements LiveSource {
  /** The frames a second, unless another rate is chosen. */
  public static final double USUAL_RATE = 48_000;

  private static final Child.Limit SILENCE = new Child.Limit(10_000_000_000L, true);

  private final String source;
  private final BlockPlan plan;
  private final List<String> command;

  /** Reads the keys of a signal. */
  public static LiveSource of(SourceRequest request) {
    return new AlsaSource(request);
  }

  private AlsaSource(SourceRequest request) {
    source = request.source();
    Settings settings =
        request.keys().settings(Settings.concat(List.of(ReadOptions.COLUMN), SignalFlags.SETTINGS));
    Encoding encoding = Encoding.named(settings.get(SignalFlags.FORMAT, "s16le"));
    int channels = settings.get(SignalFlags.CHANNELS, 1L).intValue();
    double rate = settings.get(SignalFlags.SAMPLE_RATE, USUAL_RATE);
    // arecord would take a number below 1000 for kHz.
    if (rate != Math.rint(rate) || rate < 2000) {
      throw SignalFlags.SAMPLE_RATE.fault("a sound card's is a whole number, 2000 or more");
    }
    plan = BlockPlan.of(SignalFormat.numbered(encoding, channels, rate), ReadOptions.of(settings));
    command =
        List.of(
            "arecord",
            "-v",
            "-D",
            request.address(),
            "-t",
            "raw",
            "-f",
            alsaName(encoding),
            "-r",
            "" + (long) rate,
            "-c",
            "" + channels);
  }

  private static String alsaName(Encoding encoding) {
    int bits = 8 * encoding.bytes();
    String order =
        bits == 8 ? "" : (bits == 24 ? "_3" : "_") + (encoding.bigEndian() ? "BE" : "LE");
    return switch (encoding.kind()) {
      case 'f' -> (bits == Float.SIZE ? "FLOAT" : "FLOAT64") + order;
      case 'u' -> "U" + bits + order;
      default -> "S" + bits + order;
    };
  }

  @Override
  public BlockReader open() {
    if (Programs.find("arecord") == null) {
      throw new InputException("arecord is missing; install it: sudo apt install alsa-utils");
    }
    ArecordMessages messages = new ArecordMessages(plan.format().rate());
    Child arecord = Child.start(command, SILENCE, messages);
    try {
      ByteInput in = new ByteInput(arecord, source);
      if (!in.require(1)) {
        throwFaultOf(arecord);
      }
      requireRate(messages.awaitRate());
      return new AlsaBlocks(in, plan, arecord, messages);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      arecord.close();
      throw new InputException("arecord was stopped", e);
    } catch (RuntimeException e) {
      arecord.close();
      throw e;
    }
  }

  // Given a rate that the card lacks, arecord takes the nearest and goes on.
  private void requireRate(long actual) {
    long asked = (long) plan.format().rate();
    if (actual != 0 && actual != asked) {
      throw new InputException(
          "the card runs at "
              + actual
              + " Hz, not at "
              + asked
              + "; set sample_rate = "
              + actual
              + ", or have ALSA convert it, with plughw: in place of hw:");
    }
  }

  /** Once arecord's output has ended: throws the cause, unless it was closed. */
  static void throwFaultOf(Child arecord) {
    String why = arecord.awaitFault();
    if (why == null) {
      return;
    }
    String advice =
        switch (arecord.complaint()) {
          case NO_SUCH_FORMAT ->
              "; set format and channels as the card has them, or use plughw: in place of hw:";
          case BUSY -> "; another program records from it";
          case NO_SUCH_CARD, NO_SUCH_DEVICE, PERMISSION_DENIED, NOT_PERMITTED ->
              "; arecord -l lists the cards, and the user must be in the group audio";
          default -> "";
        };
    throw new InputException(why + advice);
  }

  @Override
  public EventShape shape() {
    return plan.shape(true);
  }

  @Override
  public String check(Consumer<EventShape> admit) {
    if (Programs.runsUnderAnotherAgent(command)) {
      return "the running agent records from this card, so it was left alone";
    }
    try (BlockReader blocks = open()) {
      return FirstRecord.ofBlocks(blocks, admit);
    }
  }
}
