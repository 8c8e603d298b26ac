package dev.thimble.agent.source.iio;

import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.SignalFlags;
import dev.thimble.agent.format.signal.BlockPlan;
import dev.thimble.agent.format.signal.BlockReader;
import dev.thimble.agent.format.signal.SignalFormat;
import dev.thimble.agent.source.FirstRecord;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.source.SourceRequest;
import dev.thimble.agent.source.sysfs.IioDevices;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A sensor's kernel buffer. Each opening finds the device by name and sets it up anew. */
public final class IioSource implements LiveSource {
  private final String source;
  private final String name;
  private final Path sysfs;
  private final ReadOptions options;
  private final @Nullable String trigger;
  private boolean toldOfNoStamps;

  /** Another program reads the device. */
  private static final class Taken extends InputException {
    private static final long serialVersionUID = 1L;

    Taken(Path node, IOException cause) {
      super(node + ": another program reads this buffer", cause);
    }
  }

  /** Reads the key {@code trigger}, and those of a signal. */
  public static LiveSource of(SourceRequest request) {
    return new IioSource(request);
  }

  private IioSource(SourceRequest request) {
    source = request.source();
    name = request.address();
    sysfs = request.sysfs();
    trigger = request.keys().text("trigger");
    options =
        ReadOptions.of(
            request
                .keys()
                .settings(
                    List.of(
                        ReadOptions.COLUMN,
                        SignalFlags.BLOCK,
                        SignalFlags.CHANNEL,
                        SignalFlags.SAMPLE_RATE,
                        SignalFlags.FULL_SCALE)));
    options.columns().forEach(BlockPlan::measureOf);
  }

  @Override
  public BlockReader open() {
    File device = IioDevices.findBuffered(sysfs.toFile(), name);
    ScanLayout layout = ScanLayout.of(device, BlockPlan.wantedChannels(options));
    // Only one program can open it, so nothing below disturbs another's capture.
    FileChannel node = openNode(sysfs.resolveSibling("dev").resolve(device.getName()));
    BufferSetup setup = new BufferSetup(device, layout);
    try {
      double rate = setup.configure(trigger, options.settings().get(SignalFlags.SAMPLE_RATE));
      BlockPlan plan =
          BlockPlan.ofChosen(SignalFormat.ofReadings(layout.names(), rate, layout.unit()), options);
      boolean monotonic = setup.useMonotonicClock();
      if (layout.stamp() == null && !toldOfNoStamps) {
        toldOfNoStamps = true;
        Diagnostics.warn(source + ": its scans have no stamps, so lost ones cannot be noticed");
      }
      IioBlocks blocks = new IioBlocks(source, plan, node, layout, monotonic, setup::restore);
      setup.enable(rate);
      return blocks;
    } catch (RuntimeException e) {
      setup.restore();
      try {
        node.close();
      } catch (IOException closing) {
        e.addSuppressed(closing);
      }
      throw e;
    }
  }

  private static FileChannel openNode(Path node) {
    try {
      return FileChannel.open(node);
    } catch (IOException e) {
      // Java has no type for EBUSY or EPERM, only the C library's words.
      String reason = IoFaults.reason(e);
      if (reason.contains("busy")) {
        throw new Taken(node, e);
      }
      String advice = "";
      if (e instanceof AccessDeniedException) {
        advice = "; the package's udev rule gives it to the group thimble";
      } else if (reason.contains("not permitted")) {
        advice = "; under systemd, allow it with DeviceAllow=char-iio r";
      }
      throw new InputException(node + ": cannot read: " + reason + advice, e);
    }
  }

  @Override
  public @Nullable EventShape shape() {
    return null;
  }

  @Override
  public boolean mayHavePackets() {
    return false;
  }

  @Override
  public boolean canWait() {
    return false;
  }

  @Override
  public String check(Consumer<EventShape> admit) {
    try (BlockReader blocks = open()) {
      return FirstRecord.ofBlocks(blocks, admit);
    } catch (Taken e) {
      return "the running agent or another program reads this buffer, so it was left alone";
    }
  }
}
