package dev.thimble.agent.item;

import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.anonymous.AddressKey;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The items of a closed sample, as columns of words; only the columns in use exist. Filled once by
 * its maker and then only read, from any thread.
 */
public final class Items {
  /** The index of an item of which only the value is known: a fitted extreme, or the library's. */
  public static final long NO_INDEX = -1;

  private final int size;
  private final Map<Field, long[]> columns = new EnumMap<>(Field.class);
  private byte @Nullable [][] records;
  private @Nullable Attachment @Nullable [] attachments;

  /** Room for {@code size} items, so far with no columns. */
  public Items(int size) {
    this.size = size;
  }

  /** The number of items. */
  public int size() {
    return size;
  }

  /** Whether any item has this field. */
  public boolean has(Field field) {
    return columns.containsKey(field);
  }

  /** An item's word. A missing time is {@code NO_TIME}, a missing weight 1, anything else 0. */
  public long get(Field field, int item) {
    long[] column = columns.get(field);
    return column == null ? field.absent() : column[item];
  }

  /** A field that {@link Field#isReal}. */
  public double getReal(Field field, int item) {
    return Double.longBitsToDouble(get(field, item));
  }

  /** The numeric value, rounded if it is a distinct integer past 2^53. */
  public double value(int item) {
    return has(Field.ID) ? (double) get(Field.ID, item) : getReal(Field.VALUE, item);
  }

  /** The exact numeric value: a Long for a distinct integer, else a Double. */
  public Number number(int item) {
    if (has(Field.ID)) {
      return get(Field.ID, item);
    }
    return value(item);
  }

  /** Loads the item's protocol, addresses and ports, and returns {@code into}. */
  public Flow flow(int item, Flow into) {
    for (int word = 0; word < Flow.WORDS; word++) {
      into.setWord(word, get(Field.FLOW.get(word), item));
    }
    return into;
  }

  /** Whether the items' whole rows or packets were kept. */
  public boolean hasRecords() {
    return records != null;
  }

  /** The whole row or packet, as {@code Event.copyRecord} gave it; empty if it was not kept. */
  public byte[] record(int item) {
    return records == null ? new byte[0] : records[item];
  }

  /** The record that an item carries, if it does. Unlike {@link #record}, it is published. */
  public @Nullable Attachment attachment(int item) {
    return attachments == null ? null : attachments[item];
  }

  /** Gives an item its record, or takes it away. */
  public void attach(int item, @Nullable Attachment record) {
    if (attachments == null && record != null) {
      attachments = new Attachment[size];
    }
    if (attachments != null) {
      attachments[item] = record;
    }
  }

  /** How many items carry a record. */
  public int attached() {
    int count = 0;
    for (int item = 0; attachments != null && item < size; item++) {
      count += attachments[item] == null ? 0 : 1;
    }
    return count;
  }

  /** A copy without whole records, in which only the first so many attachments are left. */
  public Items keepingAttachments(int most) {
    Items kept = select(IntStream.range(0, size).toArray());
    for (int item = 0, found = 0; item < size; item++) {
      if (attachment(item) != null && ++found > most) {
        kept.attach(item, null);
      }
    }
    return kept;
  }

  /** Roughly the bytes of heap that they hold. */
  public long heapBytes() {
    long bytes = (long) columns.size() * size * Long.BYTES;
    for (int item = 0; attachments != null && item < size; item++) {
      Attachment record = attachments[item];
      bytes += record == null ? 4 : record.bytes().length + 48;
    }
    for (int item = 0; records != null && item < size; item++) {
      bytes += records[item].length + 24;
    }
    return bytes;
  }

  /** Sets a word, and makes its column if need be. */
  public void set(Field field, int item, long word) {
    long[] column = columns.get(field);
    if (column == null) {
      column = new long[size];
      Arrays.fill(column, field.absent());
      columns.put(field, column);
    }
    column[item] = word;
  }

  /** Sets a field that {@link Field#isReal}. */
  public void setReal(Field field, int item, double value) {
    set(field, item, Double.doubleToLongBits(value));
  }

  /** Sets the five words of a flow. */
  public void setFlow(int item, Flow flow) {
    for (int word = 0; word < Flow.WORDS; word++) {
      set(Field.FLOW.get(word), item, flow.word(word));
    }
  }

  /** Sets the whole row or packet. If one item has it, all must. */
  public void setRecord(int item, byte[] record) {
    if (records == null) {
      records = new byte[size][];
    }
    records[item] = record;
  }

  /** Copies the chosen items of {@code source}, without their records, to {@code start} onward. */
  public void copyFrom(Items source, int[] chosen, int start) {
    for (int i = 0; i < chosen.length; i++) {
      attach(start + i, source.attachment(chosen[i]));
    }
    for (Field field : Field.values()) {
      for (int i = 0; source.has(field) && i < chosen.length; i++) {
        set(field, start + i, source.get(field, chosen[i]));
      }
    }
  }

  /** The chosen items, in that order. */
  public Items select(int[] chosen) {
    Items selected = new Items(chosen.length);
    selected.copyFrom(this, chosen, 0);
    return selected;
  }

  /** The same items with every address replaced, and without their records. */
  public Items anonymized(AddressKey secret) {
    Items copy = new Items(size);
    Flow flow = new Flow();
    columns.forEach((field, words) -> copy.columns.put(field, words.clone()));
    for (int item = 0; has(Field.PROTOCOL_AND_PORTS) && item < size; item++) {
      secret.replaceIn(flow(item, flow));
      for (int word = 1; word < Flow.WORDS; word++) {
        if (has(Field.FLOW.get(word))) {
          copy.set(Field.FLOW.get(word), item, flow.word(word));
        }
      }
    }
    return copy;
  }

  /** The items' numbers in rising order of value. */
  public int[] orderByValue() {
    long[] keys = new long[size];
    for (int item = 0; item < size; item++) {
      keys[item] = has(Field.ID) ? get(Field.ID, item) : flipNegative(get(Field.VALUE, item));
    }
    return orderOf(keys);
  }

  /** Turns a double's bits into a word that sorts as the double does, and back. */
  public static long flipNegative(long bits) {
    return bits ^ (bits >> 63 >>> 1);
  }

  /** The numbers 0 to keys.length - 1 in rising order of their keys; ties keep their order. */
  public static int[] orderOf(long[] keys) {
    long[] sorted = keys.clone();
    Arrays.sort(sorted);
    int[] order = new int[keys.length];
    int[] tiesPlaced = new int[keys.length];
    for (int item = 0; item < keys.length; item++) {
      int first = 0;
      for (int end = sorted.length; first < end; ) {
        int middle = (first + end) >>> 1;
        if (sorted[middle] < keys[item]) {
          first = middle + 1;
        } else {
          end = middle;
        }
      }
      order[first + tiesPlaced[first]++] = item;
    }
    return order;
  }
}
