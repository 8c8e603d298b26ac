package dev.thimble.agent.run.stream;

import dev.thimble.agent.event.anonymous.AddressKey;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.store.checkpoint.Checkpoint;
import dev.thimble.agent.store.checkpoint.Checkpoint.Position;
import dev.thimble.agent.store.checkpoint.SavedWindow;
import dev.thimble.agent.summary.Anonymized;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.UsageException;
import dev.thimble.core.bits.Resumable;
import dev.thimble.core.random.BitSource;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Decides what becomes of an earlier process's checkpoint. */
final class Recovery {
  private Recovery() {}

  /** Resumes the open window if it can go on, and otherwise closes it as partial. */
  static void restore(Checkpoint saved, StreamParts parts, StreamState state, BitSource origin) {
    Position position = saved.position();
    LiveSource source = parts.config().source();
    long[] bookmark = new long[LiveSource.BOOKMARK_WORDS];
    boolean sameSource = position != null && position.source().equals(parts.config().sourceName());
    if (position == null) {
      source.resumeAtEnd();
    } else if (sameSource && !Arrays.equals(bookmark, position.bookmark())) {
      bookmark = position.bookmark();
      source.resume(bookmark);
    }
    String column = sameSource ? saved.column() : null;
    try {
      // Seeded bits go on too, or every start would repeat the first one's choices.
      if (position != null
          && position.seededBits().length > 0
          && origin instanceof Resumable bits
          && position.seedTag() == parts.entropy().seedTag()) {
        bits.restore(ByteBuffer.wrap(position.seededBits()));
      }
      SavedWindow open = saved.open();
      if (sameSource && open != null && LiveWindow.canResume(open, parts.config(), parts.run())) {
        state.restore(bookmark, column, open, anonymized(saved.closed(), parts));
        return;
      }
    } catch (IllegalArgumentException | BufferUnderflowException | UsageException e) {
      warn(e);
    }
    state.restore(bookmark, column, null, anonymized(closeAll(saved, origin), parts));
  }

  /** The closed windows, and the open one as it stood. */
  static List<Report> closeAll(Checkpoint saved, BitSource bits) {
    List<Report> windows = new ArrayList<>(saved.closed());
    SavedWindow open = saved.open();
    try {
      windows.addAll(open == null ? List.of() : open.closeAsPartial(bits));
    } catch (IllegalArgumentException | BufferUnderflowException | UsageException e) {
      warn(e);
    }
    return windows;
  }

  // The stream may have been given a key since they were counted.
  private static List<Report> anonymized(List<Report> windows, StreamParts parts) {
    Questions asked = parts.config().spec().questions();
    AddressKey secret = asked.addressKey();
    List<Report> safe = new ArrayList<>();
    for (Report window : windows) {
      safe.add(
          secret == null || Anonymized.keyOf(window.summary()) != null
              ? window
              : new Report(
                  Anonymized.of(window.summary(), secret), window.questions().withKeyOf(asked)));
    }
    return safe;
  }

  private static void warn(RuntimeException fault) {
    String cause = fault.getMessage() == null ? "it ends early" : fault.getMessage();
    Diagnostics.warn("a checkpointed window cannot be read: " + cause);
  }
}
