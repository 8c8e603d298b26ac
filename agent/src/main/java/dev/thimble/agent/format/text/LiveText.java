package dev.thimble.agent.format.text;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.ForwardingReader;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.event.ValueRun;
import dev.thimble.agent.format.io.Notices;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.infer.Preview;
import dev.thimble.agent.format.text.infer.Proposals;
import dev.thimble.agent.format.text.layout.Layout;
import dev.thimble.agent.format.text.scan.Lines;
import dev.thimble.agent.format.text.syntax.NamedRow;
import dev.thimble.agent.support.InputException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads a live text, and judges its layout again when the rows contradict it.
 *
 * <p>While a layout rests on few rows, the first that does not fit starts a look ahead, so that
 * none is lost. Later it takes a run of them, which grows after each look in vain. A look ends at
 * the first row that fits, and so never holds a reading back.
 */
final class LiveText extends ForwardingReader implements Timeline {
  private static final int ROWS_TO_CONTRADICT = 3;
  private static final int ROWS_TO_CHANGE_COLUMN = 8;
  private static final int MOST_ROWS_HELD = 16;

  private final Lines lines;
  private final Proposals proposals;
  private volatile TextReader reader;
  private volatile EventShape shape;
  private BooleanSupplier mayChangeColumn = () -> false;
  private long patience = ROWS_TO_CONTRADICT;
  private int rowsToTrust;

  LiveText(TextReader reader, Lines lines, Proposals proposals) {
    this.reader = reader;
    this.lines = lines;
    this.proposals = proposals;
    shape = reader.shape();
    rowsToTrust = reader.layout.table().hasHeader() ? 0 : Preview.FEWEST_ROWS;
  }

  @Override
  public void allowNewColumn(BooleanSupplier when) {
    mayChangeColumn = when;
  }

  @Override
  public boolean next() {
    reader.misfits.stopAfter(rowsToTrust > 0 ? 0 : patience);
    while (!reader.next()) {
      if (!reader.isContradicted()) {
        return false;
      }
      judgeAgain();
    }
    rowsToTrust = Math.max(0, rowsToTrust - 1);
    return true;
  }

  private void judgeAgain() {
    Table old = reader.layout.table();
    Preview preview = new Preview(proposals.forSecondLook(), null);
    Layout layout = null;
    lines.mark();
    lines.splitAt('\0');
    while (layout == null
        && preview.rows < MOST_ROWS_HELD
        && preview.add(lines)
        && !reader.misfits.fits(preview.last())) {
      layout = preview.rows >= ROWS_TO_CONTRADICT ? suitable(preview) : null;
    }
    lines.rewind();
    if (layout == null) {
      lines.splitAt(old.delimiter());
      patience = rowsToTrust > 0 && preview.rows < MOST_ROWS_HELD ? patience : 2 * patience;
      reader.misfits.stopAfter(patience);
      reader.misfits.ignoreUpToLine(
          preview.lines.isEmpty() ? Long.MAX_VALUE : preview.last().number());
      return;
    }
    TextReader following = TextReader.below(lines, layout, proposals, 0);
    following.continueFrom(reader);
    following.skipFaultyRows();
    new Notices(proposals.options().quiet())
        .info(
            proposals.name()
                + ":"
                + preview.lines.get(0).number()
                + ": the layout changes here; reading column "
                + layout.label(layout.value()));
    shape =
        mayChangeColumn.getAsBoolean() && !following.shape().equals(shape)
            ? following.shape()
            : shape;
    reader = following;
    reader.misfits.stopAfter(patience);
    reader.misfits.ignoreUpToLine(preview.last().number());
    rowsToTrust = 0;
  }

  /** The layout that the rows show, if it has the same column or the column may still change. */
  private @Nullable Layout suitable(Preview preview) {
    ReadOptions options = proposals.options().withQuiet(true).preferring(shape.valueName());
    Layout old = reader.layout;
    try {
      Layout layout = preview.showsReading() ? preview.layout(options) : null;
      if (layout == null || layout.column(layout.value()).kind() != Kind.NUMBER) {
        return null;
      }
      String was = old.column(old.value()).name();
      String is = layout.column(layout.value()).name();
      // A run of lines about "Out temp" does not take the place of a "temp" that has been read.
      boolean rival =
          old.table().row() instanceof NamedRow
              && layout.table().row() instanceof NamedRow
              && old.column(old.value()).kind() == Kind.NUMBER;
      boolean same =
          (options.column() != null && !rival)
              || (was.equalsIgnoreCase(is) && (!was.isEmpty() || old.value() == layout.value()));
      boolean free =
          rowsToTrust > 0
              && (was.isEmpty() || preview.rows >= ROWS_TO_CHANGE_COLUMN)
              && mayChangeColumn.getAsBoolean();
      return same || free ? layout : null;
    } catch (InputException e) {
      return null;
    }
  }

  @Override
  protected EventReader current() {
    return reader;
  }

  @Override
  public EventShape shape() {
    return shape;
  }

  @Override
  public Timeline timeline() {
    return this;
  }

  @Override
  public long settle(long stamp) {
    return reader.timeline().settle(stamp);
  }

  @Override
  public boolean zoned() {
    return reader.timeline().zoned();
  }

  @Override
  public void close() {
    reader.close();
  }

  @Override
  public @Nullable ValueRun ahead() {
    return reader.ahead();
  }
}
