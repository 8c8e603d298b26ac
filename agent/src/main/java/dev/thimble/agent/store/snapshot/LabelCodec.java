package dev.thimble.agent.store.snapshot;

import static dev.thimble.core.codec.SnapshotLayout.ENTROPIES;
import static dev.thimble.core.codec.SnapshotLayout.HAS_SEED;
import static dev.thimble.core.codec.SnapshotLayout.HAS_SPAN;
import static dev.thimble.core.codec.SnapshotLayout.HEX_RUN;
import static dev.thimble.core.codec.SnapshotLayout.ZONED;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.store.legacy.OldSummaries;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.WindowIds;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A label without its merged parts as bytes, lean enough for a result of 128 bytes. */
public final class LabelCodec {

  private LabelCodec() {}

  /** Adds a label. */
  public static ByteWriter write(ByteWriter out, Label label) {
    String id = label.id();
    Long run = id == null ? null : WindowIds.runNumber(id);
    boolean hasSpan = label.start() != Event.NO_TIME || label.end() != Event.NO_TIME;
    out.count(
        (label.zoned() ? ZONED : 0)
            | (hasSpan ? HAS_SPAN : 0)
            | (label.seedTag() == 0 ? 0 : HAS_SEED)
            | (run == null ? 0 : HEX_RUN));
    out.constants(label.flags());
    for (Label.Tag tag : out.constants(label.tags().keySet())) {
      String text = label.tags().getOrDefault(tag, "");
      if (tag == Label.Tag.ID && run != null) {
        out.word(run).text(text.substring(text.lastIndexOf('-') + 1));
      } else {
        out.text(text);
      }
    }
    if (hasSpan) {
      out.nanos(label.start()).nanos(label.end() - label.start());
    }
    out.name(label.entropy(), ENTROPIES);
    return label.seedTag() == 0 ? out : out.word(label.seedTag());
  }

  /** Reads a label of any version. */
  public static Label read(ByteReader in) {
    if (in.version() < 3) {
      return OldSummaries.readLabel(in);
    }
    long form = in.count(2 * HEX_RUN - 1);
    Set<Label.Flag> flags = in.constants(Label.Flag.values());
    Map<Label.Tag, String> tags = new EnumMap<>(Label.Tag.class);
    for (Label.Tag tag : in.constants(Label.Tag.values())) {
      boolean hasRun = tag == Label.Tag.ID && (form & HEX_RUN) != 0;
      tags.put(tag, (hasRun ? Long.toHexString(in.word()) + "-" : "") + in.text());
    }
    long start = (form & HAS_SPAN) == 0 ? Event.NO_TIME : in.nanos();
    long end = (form & HAS_SPAN) == 0 ? start : start + in.nanos();
    return new Label(
        tags,
        start,
        end,
        (form & ZONED) != 0,
        flags,
        in.name(ENTROPIES),
        (form & HAS_SEED) == 0 ? 0 : in.word(),
        List.of());
  }
}
