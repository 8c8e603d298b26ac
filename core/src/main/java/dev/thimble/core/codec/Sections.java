package dev.thimble.core.codec;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The tagged sections that fill the rest of a body. Each is a count (twice its tag, plus 1 if it is
 * required) and a block. So a later release can add one without a new version: a reader passes over
 * an optional section that it does not know, and refuses a required one.
 */
public final class Sections {
  private final ByteReader body;
  private final Map<Long, ByteReader> unread = new TreeMap<>();
  private final List<ByteReader> taken = new ArrayList<>();

  /** Splits all that is left of {@code body}. */
  public Sections(ByteReader body) {
    this.body = body;
    while (body.remaining() > 0) {
      ByteReader.require(unread.put(body.count(), body.part()) == null, "a section stands twice");
    }
  }

  /** Adds a section without which the rest would be misread. */
  public static ByteWriter addRequired(ByteWriter out, int tag, ByteWriter content) {
    return out.count(2L * tag + 1).block(content.array(), content.length());
  }

  /** Adds a section that a reader can do without. */
  public static ByteWriter addOptional(ByteWriter out, int tag, ByteWriter content) {
    return out.count(2L * tag).block(content.array(), content.length());
  }

  /** The content of a section, or null if there is none. The caller must read all of it. */
  public @Nullable ByteReader find(int tag) {
    ByteReader content = unread.remove(unread.containsKey(2L * tag) ? 2L * tag : 2L * tag + 1);
    if (content != null) {
      taken.add(content);
    }
    return content;
  }

  /** The same for a section that must be there. */
  public ByteReader get(int tag) {
    ByteReader content = find(tag);
    if (content == null) {
      throw new IllegalArgumentException("it lacks section " + tag);
    }
    return content;
  }

  /**
   * Ends the reading, and notes the sections that nobody asked for in {@link
   * ByteReader#passedOver}.
   */
  public void finish() {
    for (ByteReader content : taken) {
      ByteReader.require(content.remaining() == 0, "a section has bytes left over");
    }
    requireKnown();
    for (long code : unread.keySet()) {
      body.passedOver().add(code / 2);
    }
  }

  /** Refuses a required section that nobody asked for. */
  void requireKnown() {
    for (long code : unread.keySet()) {
      ByteReader.require(code % 2 == 0, "its section " + code / 2 + " needs a newer Thimble");
    }
  }
}
