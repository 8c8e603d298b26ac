package dev.thimble.agent.event;

import java.io.OutputStream;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A reader that shows the events of another, and has its own way to move on and to end. */
public abstract class ForwardingReader implements EventReader {
  /** The reader that stands on the current event. */
  protected abstract EventReader current();

  /** The reader at the bottom of any views of it. */
  public static EventReader unwrap(EventReader reader) {
    return reader instanceof ForwardingReader view ? unwrap(view.current()) : reader;
  }

  @Override
  public Presence select(int column) {
    return current().select(column);
  }

  @Override
  public void key(Key into) {
    current().key(into);
  }

  @Override
  public double value() {
    return current().value();
  }

  @Override
  public boolean isWhole() {
    return current().isWhole();
  }

  @Override
  public long wholeValue() {
    return current().wholeValue();
  }

  @Override
  public boolean mayBeCutOff() {
    return current().mayBeCutOff();
  }

  @Override
  public @Nullable String undecodedLink() {
    return current().undecodedLink();
  }

  @Override
  public long time() {
    return current().time();
  }

  @Override
  public double weight() {
    return current().weight();
  }

  @Override
  public long wholeWeight() {
    return current().wholeWeight();
  }

  @Override
  public long change() {
    return current().change();
  }

  @Override
  public void flow(Flow into) {
    current().flow(into);
  }

  @Override
  public int recordLength() {
    return current().recordLength();
  }

  @Override
  public void copyRecord(byte[] into, int offset) {
    current().copyRecord(into, offset);
  }

  @Override
  public @Nullable Event original() {
    return current().original();
  }

  @Override
  public String place() {
    return current().place();
  }

  @Override
  public void allowNewColumn(BooleanSupplier when) {
    current().allowNewColumn(when);
  }

  @Override
  public EventShape shape() {
    return current().shape();
  }

  @Override
  public Timeline timeline() {
    return current().timeline();
  }

  @Override
  public long skipped() {
    return current().skipped();
  }

  @Override
  public @Nullable String firstSkipped() {
    return current().firstSkipped();
  }

  @Override
  public RecordWriter newWriter(OutputStream out) {
    return current().newWriter(out);
  }
}
