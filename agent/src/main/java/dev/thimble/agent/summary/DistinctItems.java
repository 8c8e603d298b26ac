package dev.thimble.agent.summary;

import dev.thimble.agent.event.Flow;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.Subject;
import dev.thimble.core.stream.DistinctSampler;
import dev.thimble.core.stream.SamplerKind;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32C;

/** How distinct keys map to packets and items, for a window and for a merge of sketches. */
public final class DistinctItems {
  private static final long VERSION_MASK = 0xFFL << 48;

  private DistinctItems() {}

  /** Writes the key of a packet that is IP. */
  public static void keyOf(Flow flow, Subject subject, long[] key) {
    for (int word = 0; word < subject.keyWords(); word++) {
      key[word] = flow.word(flowWord(subject, word));
    }
    if (subject != Subject.FLOW) {
      key[0] &= VERSION_MASK;
    }
  }

  /** The field of an item that holds this word of its key. */
  public static Field fieldOf(Subject subject, int keyWord) {
    return subject == Subject.IDS ? Field.ID : Field.FLOW.get(flowWord(subject, keyWord));
  }

  /** The sketch's sample, in rising order of the key's last word. */
  public static Items select(DistinctSampler sampler, Subject subject) {
    int words = subject.keyWords();
    long[] keys = new long[sampler.size() * words];
    long[] counts = new long[sampler.size()];
    Items items = new Items(sampler.select(keys, counts));
    long[] lastWords = new long[items.size()];
    for (int found = 0; found < items.size(); found++) {
      lastWords[found] = keys[found * words + words - 1];
    }
    int item = 0;
    for (int found : Items.orderOf(lastWords)) {
      for (int word = 0; word < words; word++) {
        items.set(fieldOf(subject, word), item, keys[found * words + word]);
      }
      items.set(Field.COUNT, item++, counts[found]);
    }
    return items;
  }

  /** The same items in rising order of the key's last word. */
  static Items sorted(Items items, Subject subject) {
    long[] lastWords = new long[items.size()];
    for (int item = 0; item < lastWords.length; item++) {
      lastWords[item] = items.get(fieldOf(subject, subject.keyWords() - 1), item);
    }
    Items sorted = new Items(items.size());
    sorted.copyFrom(items, Items.orderOf(lastWords), 0);
    return sorted;
  }

  /** The design of the sample that was just selected, with the sketch if others can add to it. */
  public static Design design(
      DistinctSampler sampler, Subject subject, String name, Items items, boolean withSketch) {
    return new Design(
        SamplerKind.DISTINCT,
        subject,
        name,
        sampler.recoveredAll() ? items.size() : Design.MORE,
        Double.POSITIVE_INFINITY,
        withSketch ? save(sampler) : null);
  }

  /** The sampler in a design's sketch, or IllegalArgumentException if that is damaged. */
  public static DistinctSampler load(byte[] sketch) {
    int length = sketch.length - Integer.BYTES;
    if (length < 0 || ByteBuffer.wrap(sketch).getInt(length) != checksum(sketch, length)) {
      throw new IllegalArgumentException("its sketch is damaged");
    }
    try {
      return DistinctSampler.load(ByteBuffer.wrap(sketch, 0, length));
    } catch (BufferUnderflowException e) {
      throw new IllegalArgumentException("its sketch ends early", e);
    }
  }

  // A sketch has a checksum of its own, since it also travels in JSON.
  private static int checksum(byte[] bytes, int length) {
    CRC32C sum = new CRC32C();
    sum.update(bytes, 0, length);
    return (int) sum.getValue();
  }

  private static byte[] save(DistinctSampler sampler) {
    ByteBuffer sketch = ByteBuffer.allocate(sampler.savedBytes() + Integer.BYTES);
    sampler.save(sketch);
    sketch.putInt(checksum(sketch.array(), sketch.position()));
    return Arrays.copyOf(sketch.array(), sketch.position());
  }

  private static int flowWord(Subject subject, int keyWord) {
    return subject == Subject.DST && keyWord > 0 ? keyWord + 2 : keyWord;
  }
}
