package dev.thimble.agent.summary;

import dev.thimble.agent.event.anonymous.AddressKey;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Printable;
import org.jspecify.annotations.Nullable;

/** Replaces the addresses of a closed window, so that the cost is for those that leave. */
public final class Anonymized {
  private Anonymized() {}

  /** The id of the key under which its addresses were replaced, or null if they are true. */
  public static @Nullable String keyOf(Summary window) {
    return window.label().tags().get(Label.Tag.ANONYMIZED);
  }

  /**
   * The window as these questions want it. One under another key is an InputException that starts
   * with its place.
   */
  public static Summary asAsked(Summary window, Questions asked, String place) {
    AddressKey secret = asked.addressKey();
    if (secret != null && keyOf(window) != null && !secret.id().equals(keyOf(window))) {
      throw new InputException(
          Printable.of(
              place
                  + ": its addresses are "
                  + describe(window)
                  + ", and the key given is "
                  + secret.id()));
    }
    return secret == null ? window : of(window, secret);
  }

  /** What its addresses are, for a message. */
  public static String describe(Summary window) {
    return keyOf(window) == null ? "true" : "anonymized under the key " + keyOf(window);
  }

  /**
   * The window with no true address, and nothing from which one could be found. One that is
   * anonymized already, or is not of packets, stays as it is.
   */
  public static Summary of(Summary window, AddressKey secret) {
    Design design = window.design();
    Subject subject = design.subject();
    if (keyOf(window) != null || (!subject.kind().hasFlow() && subject != Subject.IDS)) {
      return window;
    }
    Stats stats = Stats.NONE;
    for (Counted part : window.stats().parts()) {
      stats = stats.with(part.anonymized(secret));
    }
    Items items = window.items().anonymized(secret);
    if (!subject.isNumeric()) {
      // Distinct values come in the order of their addresses, and their sketch holds them all.
      items = DistinctItems.sorted(items, subject);
      design =
          new Design(
              design.kind(),
              subject,
              design.valueName(),
              design.population(),
              design.logThreshold(),
              null);
    }
    Label label = window.label().with(Label.Tag.ANONYMIZED, secret.id());
    String key = label.key();
    label = label.with(Label.Tag.KEY, key == null ? null : secret.replaceIn(key));
    return new Summary(label, design, window.tally(), stats, items);
  }
}
