package dev.thimble.agent.format.capture;

import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.FlowField;
import dev.thimble.agent.event.Key;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.format.io.ByteInput;
import dev.thimble.agent.format.io.Bytes;
import dev.thimble.agent.format.io.KeyParts;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TraceReader;
import dev.thimble.agent.support.InputException;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The view of the current packet, which a format's reader points into its buffer. */
abstract class PacketReader extends TraceReader {
  /** The most bytes in a packet, or in a pcapng block that has to be held. */
  static final int MAX_PACKET = 4 << 20;

  static final long NANOS_PER_SECOND = 1_000_000_000;

  private final boolean weighted;
  private final EventShape shape;
  // The parts of the key. A null one is the length.
  private final @Nullable FlowField[] keyFields;
  private final String[] noKey;
  private final KeyParts parts = new KeyParts();
  private final Flow keyFlow = new Flow();
  private final StringBuilder[] keyTexts;
  private int checkedLink = LinkLayers.ETHERNET;
  private volatile int undecodedLink = -1;
  boolean bigEndian;
  boolean ended;
  long number;
  int linkType;
  int fcsLength;
  long wireLength;
  int start;
  int size;
  int dataOffset;
  int captured;

  PacketReader(ByteInput in, ReadOptions options) {
    super(in);
    for (String column : options.columns()) {
      check("--column", column, Captures.COLUMNS);
    }
    List<String> per = options.per();
    keyFields = new FlowField[per.size()];
    noKey = new String[per.size()];
    keyTexts = new StringBuilder[per.size()];
    for (int i = 0; i < per.size(); i++) {
      check("--per", per.get(i), Captures.KEYS);
      FlowField field = FlowField.named(per.get(i));
      keyFields[i] = field;
      noKey[i] = field == null ? "" : "the packet has no " + field.label();
      keyTexts[i] = new StringBuilder(128);
    }
    shape = Captures.shapeOf(options);
    check("--weight", options.weight(), Captures.WEIGHTS);
    if (options.change() != null) {
      throw new InputException(in.name() + ": a capture has no column for --change");
    }
    weighted = options.weight() != null;
  }

  private void check(String flag, @Nullable String column, List<String> allowed) {
    if (column != null && !allowed.contains(column.toLowerCase(Locale.ROOT))) {
      throw new InputException(
          String.format(
              "%s: no column \"%s\"; for a capture, %s may be %s",
              in.name(), column, flag, String.join(", ", allowed)));
    }
  }

  /** Moves to the next whole packet; false at the end. */
  abstract boolean nextPacket();

  @Override
  public final boolean next() {
    while (nextPacket()) {
      if (linkType != checkedLink) {
        checkedLink = linkType;
        if (!LinkLayers.isDecoded(linkType)) {
          undecodedLink = linkType;
        }
      }
      int part = 0;
      while (part < keyFields.length && readKey(keyFields[part], keyTexts[part])) {
        part++;
      }
      if (part == keyFields.length) {
        return true;
      }
      skip(noKey[part]);
    }
    return false;
  }

  private boolean readKey(@Nullable FlowField keyField, StringBuilder keyText) {
    keyText.setLength(0);
    if (keyField == null) {
      keyText.append(wireLength);
      return true;
    }
    flow(keyFlow);
    return keyField.append(keyFlow, keyText);
  }

  @Override
  public final void key(Key into) {
    for (int i = 0; i < keyTexts.length; i++) {
      parts.begin().append(keyTexts[i]);
      parts.addTo(into, i, keyTexts.length);
    }
  }

  @Override
  public final @Nullable String undecodedLink() {
    return undecodedLink < 0 ? null : LinkLayers.nameOf(undecodedLink);
  }

  /** The number under which the reader's writer finds the packet's interface. */
  abstract int interfaceKey();

  /** A 32-bit field of the record at {@link #start}. */
  final long field(int offset) {
    return Bytes.uint32(in.bytes(), start + offset, bigEndian);
  }

  /** Buffers the first bytes of the next record and points {@link #start} at them. */
  final boolean load(int count) {
    boolean whole = in.buffered() >= count || in.require(count);
    start = in.position();
    return whole;
  }

  /** Ends the capture at a record that is not whole. */
  final boolean endCutOff() {
    skip("the capture is cut off here");
    ended = true;
    return false;
  }

  final InputException tooLong(String what, long length, int limit) {
    return fault(
        String.format(
            "a %s of %s bytes is over the limit of %s MiB; the capture is probably damaged",
            what, length, limit >> 20));
  }

  @Override
  public final double value() {
    return (double) wireLength;
  }

  @Override
  public final double weight() {
    return (double) wholeWeight();
  }

  @Override
  public final long wholeWeight() {
    return weighted ? wireLength : 1;
  }

  @Override
  public final void flow(Flow into) {
    int data = start + dataOffset;
    FlowDecoder.decode(linkType, in.bytes(), data, data + captured, into);
  }

  @Override
  public final int recordLength() {
    return PacketRecord.HEADER + size;
  }

  @Override
  public final void copyRecord(byte[] into, int offset) {
    PacketRecord.writeHeader(into, offset, this);
    System.arraycopy(in.bytes(), start, into, offset + PacketRecord.HEADER, size);
  }

  @Override
  public final String place() {
    return in.name() + ": packet " + number;
  }

  @Override
  public final EventShape shape() {
    return shape;
  }

  @Override
  public final Timeline timeline() {
    return Timeline.UTC;
  }
}
