package dev.thimble.agent.summary;

import dev.thimble.agent.event.Event;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which window a summary is of.
 *
 * @param id unique to the window: its run's name, a hyphen and a number
 * @param device the device, for a window of the live agent
 * @param stream the stream, likewise
 * @param start nanoseconds since the epoch, or {@link Event#NO_TIME}
 * @param end likewise
 * @param zoned whether those two are UTC
 * @param partial whether a crash cut the window short
 * @param entropy where its random bits came from
 * @param seedTag equal for runs that drew the same bits; 0 for fresh randomness
 * @param parts the windows that it is a merge of, so that none is later counted twice
 */
public record Label(
    @Nullable String id,
    @Nullable String device,
    @Nullable String stream,
    long start,
    long end,
    boolean zoned,
    boolean partial,
    String entropy,
    long seedTag,
    List<Part> parts) {
  /**
   * A window inside a merge.
   *
   * @param id its id
   * @param seedTag its seed's tag
   */
  public record Part(String id, long seedTag) {}

  /** A label that says only where the bits came from. */
  public static Label of(String entropy, long seedTag) {
    return new Label(
        null, null, null, Event.NO_TIME, Event.NO_TIME, true, false, entropy, seedTag, List.of());
  }

  /** The label with an id. */
  public Label withId(@Nullable String newId) {
    return new Label(newId, device, stream, start, end, zoned, partial, entropy, seedTag, parts);
  }

  /** The label with a device and a stream. */
  public Label withNames(@Nullable String newDevice, @Nullable String newStream) {
    return new Label(id, newDevice, newStream, start, end, zoned, partial, entropy, seedTag, parts);
  }

  /** The label with a span of time. */
  public Label withSpan(long from, long to, boolean utc) {
    return new Label(id, device, stream, from, to, utc, partial, entropy, seedTag, parts);
  }

  /** The label, partial or not. */
  public Label withPartial(boolean cutShort) {
    return new Label(id, device, stream, start, end, zoned, cutShort, entropy, seedTag, parts);
  }

  /** The label of a merge of these windows. */
  public Label withParts(List<Part> merged) {
    return new Label(id, device, stream, start, end, zoned, partial, entropy, seedTag, merged);
  }
}
