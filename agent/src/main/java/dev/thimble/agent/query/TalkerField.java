package dev.thimble.agent.query;

import dev.thimble.agent.event.Addresses;
import dev.thimble.agent.event.Addresses.Address;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.FlowField;
import dev.thimble.agent.event.Protocols;
import dev.thimble.agent.event.anonymous.AddressKey;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.support.Formatting;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * What {@code top} ranks and {@code count_distinct} counts, and its values as keys of a few words.
 * Stored tables and the hashes of distinct counts depend on those words, so they never change.
 */
public enum TalkerField {
  /** The key is the IP version and the two words of the address. */
  SRC(3),
  DST(3),
  /** Either address. */
  HOST(3),
  SRC_PORT(1),
  DST_PORT(1),
  /** Either port. */
  PORT(1),
  /** The key is the protocol, counted from {@link Protocols#OTHER}. */
  PROTO(1),
  /** The key is the words of the {@link Flow}. */
  FLOW(Flow.WORDS),
  /** The key is the bits of the double in reverse, which makes a round value a small number. */
  VALUE(1);

  /** After a field's name, ranks its values by wire length and not by count. */
  public static final String BYTES = ":bytes";

  private final int keyWords;

  TalkerField(int keyWords) {
    this.keyWords = keyWords;
  }

  /** The field of a name such as {@code src} or {@code src:bytes}, or IllegalArgumentException. */
  public static TalkerField of(String name) {
    for (TalkerField field : values()) {
      if (name.equals(field.label()) || name.equals(field.label() + BYTES)) {
        return field;
      }
    }
    throw new IllegalArgumentException("it counts a field that needs a newer Thimble");
  }

  /** Whether a name such as {@code src:bytes} ranks by wire length. */
  public static boolean isByBytes(String name) {
    return name.endsWith(BYTES);
  }

  /** Its name in flags and results. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Words in a key. */
  public int keyWords() {
    return keyWords;
  }

  /** The most keys that one event has. */
  public int ends() {
    return this == HOST || this == PORT ? 2 : 1;
  }

  /** Whether its keys hold addresses. */
  public boolean hasAddresses() {
    return keyWords > 1;
  }

  /**
   * Writes an event's key, or returns false if it has none. Never allocates.
   *
   * @param end from 0 to below {@link #ends}. Equal ends give one key
   */
  public boolean key(Flow flow, double value, int end, long[] key) {
    return switch (this) {
      case SRC -> address(flow, 1, key);
      case DST -> address(flow, 3, key);
      case HOST ->
          address(flow, 1 + 2 * end, key)
              && (end == 0 || flow.word(1) != flow.word(3) || flow.word(2) != flow.word(4));
      case SRC_PORT -> (key[0] = flow.srcPort()) >= 0;
      case DST_PORT -> (key[0] = flow.dstPort()) >= 0;
      case PORT ->
          (key[0] = end == 0 ? flow.srcPort() : flow.dstPort()) >= 0
              && (end == 0 || flow.srcPort() != flow.dstPort());
      case PROTO -> {
        key[0] = (long) Protocols.of(flow) - Protocols.OTHER;
        yield true;
      }
      case FLOW -> {
        for (int word = 0; word < Flow.WORDS; word++) {
          key[word] = flow.word(word);
        }
        yield flow.ipVersion() != 0;
      }
      case VALUE -> {
        key[0] = Long.reverse(Double.doubleToLongBits(value + 0.0));
        yield true;
      }
    };
  }

  /** A key as results show it. */
  public String text(long[] key) {
    return switch (this) {
      case SRC, DST, HOST -> Addresses.format((int) key[0], key[1], key[2]);
      case SRC_PORT, DST_PORT, PORT -> Long.toString(key[0]);
      case PROTO -> Protocols.name((int) key[0] + Protocols.OTHER);
      case FLOW -> String.valueOf(FlowField.FLOW.of(flowOf(key)));
      case VALUE -> Formatting.number(Double.longBitsToDouble(Long.reverse(key[0])));
    };
  }

  /** The keys of a sampled item, as results show them. {@code scratch} is overwritten. */
  public List<String> texts(Items items, int item, Flow scratch) {
    if (this == VALUE) {
      return List.of(Formatting.number(items.number(item)));
    }
    items.flow(item, scratch);
    List<String> texts = new ArrayList<>();
    long[] key = new long[keyWords];
    for (int end = 0; end < ends(); end++) {
      if (key(scratch, 0, end, key)) {
        texts.add(text(key));
      }
    }
    return texts;
  }

  /** Replaces the addresses in a key. */
  public void anonymize(long[] key, AddressKey secret) {
    if (this == FLOW) {
      Flow flow = flowOf(key);
      secret.replaceIn(flow);
      key(flow, 0, 0, key);
    } else if (hasAddresses()) {
      Address other = secret.replace(new Address((int) key[0], key[1], key[2]));
      key[1] = other.high();
      key[2] = other.low();
    }
  }

  private static boolean address(Flow flow, int firstWord, long[] key) {
    key[0] = flow.ipVersion();
    key[1] = flow.word(firstWord);
    key[2] = flow.word(firstWord + 1);
    return key[0] != 0;
  }

  private static Flow flowOf(long[] key) {
    Flow flow = new Flow();
    for (int word = 0; word < Flow.WORDS; word++) {
      flow.setWord(word, key[word]);
    }
    return flow;
  }
}
