package dev.thimble.agent.format;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.text.Description;
import dev.thimble.agent.source.Live;
import dev.thimble.agent.support.InputException;
import dev.thimble.core.testing.Rounds;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** What must hold for any layout. {@code -Dthimble.layouts=5000} tries more of them. */
class LayoutPropertiesTest {
  private static final int LOGS = Integer.getInteger("thimble.layouts", Rounds.of(400));

  /** The readings; or null for a refusal, and for a warning that labels are read together. */
  private static @Nullable List<Double> read(Supplier<EventReader> reader) {
    List<Double> values = new ArrayList<>();
    try {
      List<String> log = Live.logOf(() -> values.addAll(Trace.of(reader.get()).values()));
      return log.stream().anyMatch(line -> line.contains("are read together")) ? null : values;
    } catch (InputException e) {
      return null;
    }
  }

  @Test
  void aLogIsReadRightOrRefusedAndAlikeWhenItArrivesLive() {
    List<String> wrong = new ArrayList<>();
    int tries = 0;
    int refused = 0;
    for (int seed = 0; seed < LOGS; seed++) {
      MadeUpLog log = MadeUpLog.of(seed);
      for (String column : new TreeSet<>(List.of("", log.name()))) {
        ReadOptions options =
            (column.isEmpty() ? Trace.flags() : Trace.flags("--column", column)).withQuiet(false);
        List<Double> stored = read(() -> Trace.open(log.bytes(), options));
        List<Double> live = read(() -> Traces.openLive(Trace.pipe(log.bytes(), 9), "in", options));
        tries++;
        refused += stored == null ? 1 : 0;
        if (stored != null && !stored.equals(log.readings())) {
          wrong.add("seed " + seed + " stored " + column);
        }
        if (live != null && !live.equals(log.readings())) {
          wrong.add("seed " + seed + " live " + column);
        }
      }
    }
    assertThat(wrong).isEmpty();
    assertThat(refused).as("refusing all would be no way to pass").isLessThan(tries / 20);
  }

  @Test
  void theFlagsOfADescriptionGiveTheSameEventsAndTheSameFlags() {
    Stream<String> madeUp = IntStream.range(0, LOGS).mapToObj(seed -> MadeUpLog.of(seed).text());
    Stream.concat(madeUp, DeviceLogsTest.shapes().map(shape -> shape.log(9)))
        .map(text -> text.getBytes(StandardCharsets.UTF_8))
        .filter(bytes -> read(() -> Trace.open(bytes, Trace.flags())) != null)
        .forEach(LayoutPropertiesTest::assertPinned);
  }

  /** Also checks that the flags name the syntax, the value and the time. */
  static void assertPinned(byte[] bytes, String... given) {
    List<String> flags = flagsOf(bytes, given);
    String[] pinned = flags.toArray(String[]::new);
    String about =
        flags + " for " + new String(bytes, 0, Math.min(bytes.length, 400), StandardCharsets.UTF_8);
    assertThat(flags).as(about).contains("--syntax", "--column", "--time-column");
    Trace guessed = Trace.of(bytes, given);
    assertThat(Trace.of(bytes, pinned).events()).as(about).isEqualTo(guessed.events());
    assertThat(Trace.of(bytes, pinned).valueName()).as(about).isEqualTo(guessed.valueName());
    assertThat(flagsOf(bytes, pinned)).as(about).containsExactlyInAnyOrderElementsOf(flags);
  }

  private static List<String> flagsOf(byte[] bytes, String... given) {
    try (EventReader reader = Trace.open(bytes, Trace.flags(given))) {
      return Description.read(reader, () -> {}).flags();
    }
  }
}
