package dev.thimble.agent.store.snapshot;

import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.fit.ResultForm;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.core.codec.ColumnCodec;

/** A result as a snapshot of its own. */
final class SnapshotForm implements ResultForm {
  // The section's tag and length, the size, the set of columns and the flag of records; a longer
  // frame; and the population or the threshold of a sample that was cut.
  private static final long OVERHEAD = 16;
  private static final long CUT_DESIGN = 18;

  @Override
  public byte[] encode(Report report) {
    return Snapshots.bytesOf(report.summary());
  }

  @Override
  public long mostSampleBytes(Summary window, int size) {
    long bytes = OVERHEAD + (window.items().has(Field.LOG_KEY) ? CUT_DESIGN : 0);
    for (Field field : Field.values()) {
      // Only some events may have times, so the drawn ones cannot tell that there are none.
      if (window.items().has(field) || field == Field.TIME || field == Field.ZONED) {
        int width =
            field == Field.INDEX
                ? Long.SIZE - Long.numberOfLeadingZeros(window.tally().seen())
                : field == Field.ZONED ? 1 : Long.SIZE;
        bytes += ColumnCodec.mostBytes(size, width);
      }
    }
    return size == 0 ? 0 : bytes;
  }

  @Override
  public int usualItemBytes(Summary window) {
    int range = new ByteWriter().number(window.tally().min()).number(window.tally().max()).length();
    return 3 + range / 2 + (window.design().subject().kind().hasFlow() ? 10 : 0);
  }

  @Override
  public boolean isText() {
    return false;
  }

  @Override
  public long mostRecordBytes(EventKind kind, long length) {
    return OVERHEAD + kind.label().length() + length;
  }
}
