package dev.thimble.agent.summary;

import dev.thimble.agent.event.Event;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Which window a summary is of.
 *
 * @param tags its names
 * @param start nanoseconds since the epoch, or {@link Event#NO_TIME}
 * @param end likewise
 * @param zoned whether those two are UTC
 * @param flags what a reader should beware of
 * @param entropy where its random bits came from
 * @param seedTag equal for runs that drew the same bits; 0 for fresh randomness
 * @param parts the windows that it is a merge of, so that none is later counted twice
 */
public record Label(
    Map<Tag, String> tags,
    long start,
    long end,
    boolean zoned,
    Set<Flag> flags,
    String entropy,
    long seedTag,
    List<Part> parts) {

  /** The key of the result that all further keys share. No real key is empty. */
  public static final String NULL_KEY = "";

  /** A result key with text. Snapshots depend on the order, so add only at the end. */
  public enum Tag {
    DEVICE,
    STREAM,
    COLUMN,
    KEY,
    UNIT,
    ID,
    /** The expression of the alarm that ended the window. */
    ALARM,
    /** Names the key under which its addresses were replaced. */
    ANONYMIZED
  }

  /** A result key that is true or absent. Snapshots depend on the order. */
  public enum Flag {
    /** A crash cut the window short. */
    PARTIAL,
    /** It was stamped before the board's clock was known to be set. */
    CLOCK_UNSET,
    /** It gave something up to fit its bytes. */
    FITTED
  }

  /**
   * A window inside a merge.
   *
   * @param id its id
   * @param seedTag its seed's tag
   * @param digest tells it from another window with that id; 0 if that is unknown
   */
  public record Part(String id, long seedTag, long digest) {}

  /** A label that says only where the bits came from. */
  public static Label of(String entropy, long seedTag) {
    return new Label(
        Map.of(), Event.NO_TIME, Event.NO_TIME, true, Set.of(), entropy, seedTag, List.of());
  }

  /** Unique to the result: its run's name, a hyphen and a number. */
  public @Nullable String id() {
    return tags.get(Tag.ID);
  }

  /** The device, for a window of the live agent. */
  public @Nullable String device() {
    return tags.get(Tag.DEVICE);
  }

  /** The stream, likewise. */
  public @Nullable String stream() {
    return tags.get(Tag.STREAM);
  }

  /** The column, if its stream has several. */
  public @Nullable String column() {
    return tags.get(Tag.COLUMN);
  }

  /** The key or {@link #NULL_KEY}, if its stream has keys. */
  public @Nullable String key() {
    return tags.get(Tag.KEY);
  }

  /**
   * The key outside JSON. The null key is {@code (other)}; a real key that looks so gets one more
   * pair of brackets.
   */
  public @Nullable String keyText() {
    String key = key();
    if (NULL_KEY.equals(key)) {
      return "(other)";
    }
    return key != null && key.contains("(other)") && key.matches("\\(+other\\)+")
        ? "(" + key + ")"
        : key;
  }

  /** The unit of its values, if that is known. */
  public @Nullable String unit() {
    return tags.get(Tag.UNIT);
  }

  /** The expression of the alarm that ended the window, if one did. */
  public @Nullable String alarm() {
    return tags.get(Tag.ALARM);
  }

  /** Whether it, or a window merged into it, gave something up to fit its bytes. */
  public boolean isFitted() {
    return flags.contains(Flag.FITTED);
  }

  /** Whether a crash cut the window short. */
  public boolean partial() {
    return flags.contains(Flag.PARTIAL);
  }

  /** The label with this text for a tag, or with none. */
  public Label with(Tag tag, @Nullable String text) {
    Map<Tag, String> changed = new EnumMap<>(Tag.class);
    changed.putAll(tags);
    if (text == null) {
      changed.remove(tag);
    } else {
      changed.put(tag, text);
    }
    return new Label(changed, start, end, zoned, flags, entropy, seedTag, parts);
  }

  /** The label with a flag or without it. */
  public Label with(Flag flag, boolean set) {
    Set<Flag> changed = EnumSet.of(flag);
    changed.addAll(flags);
    if (!set) {
      changed.remove(flag);
    }
    return new Label(tags, start, end, zoned, changed, entropy, seedTag, parts);
  }

  /** The label with an id. */
  public Label withId(@Nullable String id) {
    return with(Tag.ID, id);
  }

  /** The label with a device and a stream. */
  public Label withNames(@Nullable String device, @Nullable String stream) {
    return with(Tag.DEVICE, device).with(Tag.STREAM, stream);
  }

  /** The label with a span of time. */
  public Label withSpan(long from, long to, boolean utc) {
    return new Label(tags, from, to, utc, flags, entropy, seedTag, parts);
  }

  /** The label with another seed's tag. */
  public Label withSeedTag(long tag) {
    return new Label(tags, start, end, zoned, flags, entropy, tag, parts);
  }

  /** The label of a merge of these windows. */
  public Label withParts(List<Part> merged) {
    return new Label(tags, start, end, zoned, flags, entropy, seedTag, merged);
  }

  /** What two windows have in common, and the span that holds both. */
  public Label merge(Label other) {
    boolean unknown = start == Event.NO_TIME || other.start == Event.NO_TIME;
    Label merged =
        of(entropy.equals(other.entropy) ? entropy : "mixed", 0)
            .withSpan(
                unknown ? Event.NO_TIME : Math.min(start, other.start),
                unknown ? Event.NO_TIME : Math.max(end, other.end),
                zoned && other.zoned);
    for (Map.Entry<Tag, String> tag : tags.entrySet()) {
      if (tag.getValue().equals(other.tags.get(tag.getKey()))) {
        merged = merged.with(tag.getKey(), tag.getValue());
      }
    }
    for (Flag flag : Flag.values()) {
      merged = merged.with(flag, flags.contains(flag) || other.flags.contains(flag));
    }
    return merged.with(Tag.UNIT, unit() == null ? other.unit() : unit());
  }
}
