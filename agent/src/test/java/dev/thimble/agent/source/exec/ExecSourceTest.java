package dev.thimble.agent.source.exec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.source.Live;
import dev.thimble.agent.source.LiveSource;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real programs. */
@EnabledOnOs(OS.LINUX)
@Timeout(120)
class ExecSourceTest {
  @TempDir Path folder;

  @Test
  void argumentsReachTheProgramAsText() {
    String awkward = "a b; echo $HOME \"*\" `id`";
    Path file = folder.resolve("seen");
    String toml = "command = ['sh', '-c', 'printf %%s \"$1\" >\"$2\"; echo 7', 'sh', '%s', '%s']";
    assertThat(Live.first(Live.source("exec", toml.formatted(awkward, file)))).isEqualTo(7);
    assertThat(file).hasContent(awkward);
  }

  @Test
  void aProgramThatEndsIsReportedInItsOwnWordsAndStartsAgain() {
    LiveSource source = script("echo 1; echo 2; printf 3; echo no receiver >&2; exit 4", "");
    for (int start = 0; start < 2; start++) {
      try (EventReader reader = source.open()) {
        assertThat(Live.take(reader, 2)).containsExactly(1.0, 2.0);
        assertThatThrownBy(reader::next).hasMessage("sh ended with status 4: no receiver");
      }
    }
  }

  @Test
  void aProgramThatFailsBeforeItsFirstReadingIsReported() {
    assertThatThrownBy(() -> Live.first(script("echo Usage: x; kill -9 $$", "column = 'temp'")))
        .hasMessage("sh was killed by signal 9");
  }

  @Test
  void withEveryEachRunGivesItsReadingEvenWithNoLineEnd() {
    LiveSource source = script("echo >>runs; printf temp=%s.5 $(wc -l <runs)", "every = '10ms'");
    try (EventReader reader = source.open()) {
      assertThat(Live.take(reader, 3)).containsExactly(1.5, 2.5, 3.5);
      assertThat(reader.skipped()).isZero();
    }
  }

  @Test
  void aRunThatFailsGivesNoReadingAndTheNextOpeningGoesOn() {
    LiveSource source =
        script("echo >>runs; wc -l <runs; test $(wc -l <runs) != 2", "every = '10ms'");
    try (EventReader reader = source.open()) {
      assertThat(Live.take(reader, 1)).containsExactly(1.0);
      assertThatThrownBy(reader::next).hasMessage("sh ended with status 1");
    }
    assertThat(Live.first(source)).isEqualTo(3);
  }

  @Test
  void aRunThatNeverStopsWritingIsEnded() {
    assertThatThrownBy(() -> Live.first(script("yes 1", "every = '1s'")))
        .hasMessageContaining("more than 1 MiB");
  }

  @ParameterizedTest
  @CsvSource({"every = '1ms', was still running after 0.5 s", "'', wrote nothing for 0.5 s"})
  void oneThatHangsIsEndedWithAllThatItStarted(String every, String cause) throws Exception {
    LiveSource source =
        script("trap \"\" TERM; sleep 600 & echo $$ $! >ids; wait", "timeout = '500ms'\n" + every);
    assertThatThrownBy(() -> Live.first(source)).hasMessage("sh " + cause + ", and was ended");
    awaitEndOfIds();
  }

  @Test
  void closingEndsTheProgramQuietly() throws Exception {
    EventReader reader = script("sleep 600 & echo $$ $! >ids; echo 1; wait", "").open();
    Live.take(reader, 1);
    CompletableFuture<Boolean> next = Live.meanwhile(reader::next);
    reader.close();
    assertThat(next.get()).isFalse();
    awaitEndOfIds();
  }

  @Test
  void closingEndsTheWaitForTheNextRun() throws Exception {
    EventReader reader = script("echo 1", "every = '1d'").open();
    Live.take(reader, 1);
    CompletableFuture<Boolean> next = Live.meanwhile(reader::next);
    reader.close();
    assertThat(next.get()).isFalse();
  }

  @Test
  void runsKeepToTheirTicksAndMissedOnesAreNotMadeUp() {
    Schedule schedule = new Schedule(100);
    assertThat(LongStream.of(1000, 1030, 1101, 1450, 1460).map(schedule::takeTurn))
        .containsExactly(0L, 70L, 99L, 0L, 40L);
  }

  @Test
  void standardErrorReachesTheLogAtABoundedRate() {
    AtomicLong now = new AtomicLong();
    ErrorLog log = new ErrorLog("rtl_433", now::get);
    byte[] flood = "\u001b[2J {} lost\n".repeat(1000).getBytes(UTF_8);
    assertThat(Live.logOf(() -> log.read(new ByteArrayInputStream(flood))))
        .hasSize(ErrorLog.BURST)
        .allMatch(line -> line.endsWith("rtl_433:  [2J {} lost"));
    now.set(TimeUnit.MINUTES.toNanos(1));
    assertThat(Live.logOf(() -> log.read(new ByteArrayInputStream(flood))))
        .singleElement()
        .asString()
        .endsWith("(after 980 lines that are left out)");
  }

  @Test
  void checkSaysWhatItReadOrWhatToFix() {
    assertThat(Live.check(script("echo temp=48.3", "every = '1s'")))
        .startsWith("temp 48.3\nlayout");
    assertThat(Live.check(script("echo 5; sleep 600", ""))).startsWith("value 5\n");
    assertThatThrownBy(() -> Live.check(script("true", "every = '1s'")))
        .hasMessageContaining("no reading");
    assertThatThrownBy(() -> Live.check(script("echo 1; echo denied >&2; exit 1", "every = '1s'")))
        .hasMessage("sh ended with status 1: denied");
    assertThatThrownBy(() -> Live.check(Live.source("exec", "command = ['vcgencmd measure_temp']")))
        .hasMessageContaining("there is no shell");
    assertThatThrownBy(() -> Live.check(Live.source("exec", "command = ['no-such-program']")))
        .hasMessageContaining("not on the PATH");
    Path text = Live.write(folder.resolve("text"), "");
    assertThatThrownBy(() -> Live.check(Live.source("exec", "command = ['" + text + "']")))
        .hasMessageContaining("chmod +x");
    assertThatThrownBy(() -> Live.source("exec", "")).hasMessageContaining("it needs a program");
  }

  private void awaitEndOfIds() throws IOException {
    for (String id : Files.readString(folder.resolve("ids")).strip().split(" ")) {
      Live.await(
          () -> ProcessHandle.of(Long.parseLong(id)).flatMap(p -> p.info().command()).isEmpty());
    }
  }

  private LiveSource script(String text, String keys) {
    return Live.source(
        "exec", "command = ['sh', '-c', 'cd " + folder + "; " + text + "']\n" + keys);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "every = '1d'"})
  void aDetachedChildThatHoldsTheOutputHidesNeitherReadingsNorTheEnd(String every) {
    long start = System.nanoTime();
    try (EventReader reader =
        script("setsid sleep 20 & sleep 0.2; echo 1; echo 2; sleep 0.2", every).open()) {
      assertThat(Live.take(reader, 2)).containsExactly(1.0, 2.0);
      if (every.isEmpty()) {
        assertThatThrownBy(reader::next).hasMessageStartingWith("sh ended with status 0");
      }
      assertThat(System.nanoTime() - start).isLessThan(10_000_000_000L);
    }
  }

  @Test
  void aStatusAboveThoseOfSignalsIsAStatus() {
    assertThatThrownBy(() -> Live.first(script("exit 255", "")))
        .hasMessage("sh ended with status 255");
  }
}
