package dev.thimble.agent.source.file;

import static dev.thimble.agent.source.Live.meanwhile;
import static dev.thimble.agent.source.Live.take;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.source.Live;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.core.testing.Allocations;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Following a file as it grows, across rotation and across restarts. */
@Timeout(20)
class FileSourceTest {
  @TempDir Path folder;
  private Path log;
  private ReadOptions options = ReadOptions.DEFAULTS.withQuiet(true);
  private LiveSource source;
  private EventReader reader;
  private long clock = 1_000_000_000_000L;

  @BeforeEach
  void name() {
    log = folder.resolve("log.csv");
  }

  @AfterEach
  void stop() {
    if (reader != null) {
      reader.close();
    }
  }

  @Test
  void waitsForTheFileAndForTheRestOfALine() throws Exception {
    CompletableFuture<EventReader> opening = meanwhile(() -> newSource().open());
    Thread.sleep(150);
    append("1\n2");
    reader = opening.get();
    expect(1);
    CompletableFuture<List<Double>> next = meanwhile(() -> take(reader, 1));
    Thread.sleep(250);
    assertThat(next).isNotDone();
    append("1.5\n3");
    assertThat(next.get()).containsExactly(21.5);
    CompletableFuture<Boolean> last = meanwhile(reader::next);
    reader.close();
    assertThat(last.get()).isFalse();
    assertThat(reader.skipped()).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void rotationLosesNothingThatWasWhole(boolean copy) throws IOException {
    start("id,temp\n1,11\n");
    expect(11);
    append("2,12\n3,1");
    rotate(copy);
    append("id,temp\n4,14\n5,15\n6,16\n7,17\n");
    expect(12, 14, 15, 16, 17);
    assertThat(reader.skipped()).isEqualTo(1);
    assertThat(reader.firstSkipped()).contains("cut off");
  }

  @Test
  void aWriterThatKeepsToTheRenamedFileIsFollowedThere() throws Exception {
    start("1\n");
    expect(1);
    rotate(false);
    append("");
    CompletableFuture<List<Double>> next = meanwhile(() -> take(reader, 2));
    Thread.sleep(250);
    Files.writeString(generation(1), "2\n", APPEND);
    append("3\n");
    assertThat(next.get()).containsExactly(2.0, 3.0);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void lateRowsOfARenamedFileAreRead(boolean afterNewRows) throws Exception {
    start("id,temp\n1,11\n");
    expect(11);
    rotate(false);
    append(afterNewRows ? "id,temp\n2,12\n" : "id,temp\n");
    if (afterNewRows) {
      expect(12);
    }
    CompletableFuture<List<Double>> next = whileWaiting(() -> take(reader, 10));
    Files.writeString(generation(1), "3,13\n".repeat(10), APPEND);
    assertThat(next.get()).hasSize(10).containsOnly(13.0);
    append("4,14\n5,15\n");
    expect(14);
    assertThat(reader.skipped()).isZero();
    restart();
    expect(15);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "id,temp,rh\n"})
  void copytruncateAtAnyByteOfARowLosesOnlyThatRow(String header) throws IOException {
    options = options.with(ReadOptions.COLUMN, "2");
    String row = "17,21.50,55.0\n";
    start(header + "16,1.25,55.0\n");
    expect(1.25);
    for (int cut = 1; cut < row.length(); cut++) {
      append(row.substring(0, cut));
      rotate(true);
      append(row.substring(cut) + "18," + cut + ".5,55.0\n19," + cut + ".75,55.0\n");
      if (cut % 3 == 0) {
        restart();
      }
      double first = take(reader, 1).get(0);
      // The old part may hold the whole value.
      assertThat(first == 21.5 ? take(reader, 1).get(0) : first).isEqualTo(cut + 0.5);
      if (cut % 2 == 0) {
        restart();
      }
      expect(cut + 0.75);
    }
  }

  @Test
  void theFirstLineCountsAfterATruncationBetweenLines() throws IOException {
    start("10\n11");
    expect(10);
    Files.writeString(log, "5\n12\n");
    expect(12);
    assertThat(reader.skipped()).isEqualTo(2);
    Files.writeString(log, "13\n");
    expect(13);
  }

  /** Starts work on another thread, and returns when that waits for the file to grow. */
  private static <T> CompletableFuture<T> whileWaiting(Supplier<T> work) {
    AtomicReference<Thread> thread = new AtomicReference<>();
    CompletableFuture<T> result =
        meanwhile(
            () -> {
              thread.set(Thread.currentThread());
              return work.get();
            });
    Live.await(() -> thread.get() != null && thread.get().getState() == Thread.State.TIMED_WAITING);
    return result;
  }

  @Test
  void truncationWithoutACopyStartsOver() throws IOException {
    start("10\n11\n");
    expect(10, 11);
    Files.writeString(log, "20\n21\n22\n");
    expect(20, 21, 22);
    Files.writeString(log, "3\n");
    expect(3);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aHeaderWrittenOnceServesLaterFilesAndRestarts(boolean copy) throws IOException {
    options = options.with(ReadOptions.COLUMN, "rh");
    start("temp,rh\n20,51\n");
    expect(51);
    rotate(copy);
    append("21,52\n");
    expect(52);
    append("22,53\n");
    restart();
    expect(53);
  }

  @Test
  void aRestartCountsNeitherEventsNorSkippedRowsTwice() throws IOException {
    start("temp\n1\nn/a\n2\nn/a\n3\n");
    expect(1, 2);
    assertThat(reader.skipped()).isEqualTo(1);
    restart();
    assertThat(reader.skipped()).isZero();
    expect(3);
    assertThat(reader.skipped()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRestartCatchesUpWithRotationsThatItMissed(boolean copy) throws IOException {
    start("temp\n1\n2\n");
    expect(1);
    rotate(copy);
    append("temp\n3\n");
    rotate(copy);
    append("temp\n4\n");
    compress(generation(2));
    Files.writeString(folder.resolve("log-2.csv"), "temp\n99\n");
    restart();
    expect(2, 3, 4);
  }

  @Test
  void compressedGenerationsWithoutAHeaderAreReadToo() throws IOException {
    options = options.with(ReadOptions.COLUMN, "b");
    start("a,b\n7,1\n");
    expect(1);
    append("7,2\n");
    rotate(true);
    append("7,3\n7,4\n");
    rotate(true);
    append("7,5\n");
    compress(generation(2));
    compress(generation(1));
    expect(2, 3);
    restart();
    expect(4, 5);
    assertThat(reader.skipped()).isZero();
  }

  @Test
  void rotationsWhileTheNextFileIsBeingOpenedLoseNothing() throws Exception {
    start("1\n");
    expect(1);
    rotate(false);
    append("2");
    CompletableFuture<List<Double>> next = meanwhile(() -> take(reader, 3));
    Thread.sleep(250);
    append("\n");
    rotate(false);
    append("3\n");
    rotate(false);
    append("44\n");
    assertThat(next.get()).containsExactly(2.0, 3.0, 44.0);
  }

  @Test
  void aNewFileWithTheSameStartIsNotTakenForTheOld() throws IOException {
    start("5\n5\n");
    expect(5, 5);
    rotate(false);
    append("5\n5\n6\n");
    restart();
    expect(5, 5, 6);
  }

  @Test
  void aFileThatIsGoneIsSaidToBe() throws IOException {
    start("1\n2\n");
    expect(1, 2);
    Files.writeString(log, "7\n8\n9\n");
    assertThat(Live.logOf(this::restart)).singleElement().asString().contains("is gone");
    expect(7, 8, 9);
  }

  @Test
  void aFileReplacedByALongerCopyGoesOn() throws IOException {
    start("1\n2\n");
    expect(1, 2);
    Files.move(Files.writeString(folder.resolve("new"), "1\n2\n3\n"), log, REPLACE_EXISTING);
    expect(3);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void onlyLaterRowsAreNewIfTheBookmarkIsLostOrPastTheEnd(boolean lost) throws Exception {
    start("1234\n".repeat(2000));
    take(reader, 2000);
    Files.writeString(log, "1234\n".repeat(1500));
    restart();
    if (lost) {
      reader.close();
      newSource().resumeAtEnd();
      reader = source.open();
    }
    CompletableFuture<List<Double>> next = whileWaiting(() -> take(reader, 1));
    append("7\n");
    assertThat(next.get()).containsExactly(7.0);
    assertThat(reader.skipped()).isZero();
    append("8\n");
    restart();
    expect(8);
  }

  @Test
  void aRowThatIsRefusedIsSkipped() throws IOException {
    options = options.with(ReadOptions.COLUMN, "v").with(ReadOptions.WEIGHT, "w");
    start("v,w\n1,1\n2,-1\n3,1\n4,1\n");
    expect(1, 3);
    assertThat(reader.skipped()).isEqualTo(1);
    assertThat(reader.firstSkipped()).contains("log.csv:3", "negative");
    restart();
    expect(4);
    assertThat(reader.skipped()).isZero();
  }

  @Test
  void movedColumnsStopTheFileUntilItIsRotated() throws IOException {
    options = options.with(ReadOptions.COLUMN, "b");
    start("a,b\n1,2\n");
    expect(2);
    append("b,a\n3,4\n");
    assertThatThrownBy(reader::next).hasMessageContaining("a new header moves");
    rotate(false);
    append("b,a\n5,6\n");
    reader.close();
    reader = source.open();
    expect(5);
  }

  @Test
  void aNewLayoutGetsANewReader() throws IOException {
    start("temp\n1\n");
    expect(1);
    rotate(false);
    append("volts\n2\n");
    assertThatThrownBy(reader::next).hasMessageContaining("another layout");
    reader.close();
    reader = source.open();
    assertThat(reader.shape().valueName()).isEqualTo("volts");
    expect(2);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void everyRowComesOnceInAnyOrderOfWritesRotationsAndRestarts(long seed) throws IOException {
    SplittableRandom random = new SplittableRandom(seed);
    start("temp\n0\n");
    expect(0);
    int written = 1;
    int read = 1;
    for (int step = 0; step < 120; step++) {
      switch (random.nextInt(6)) {
        case 0 -> restart();
        case 1 -> {
          rotate(random.nextBoolean());
          append((random.nextBoolean() ? "temp\n" : "") + written++ + "\n");
        }
        case 2, 3 -> {
          StringBuilder rows = new StringBuilder();
          for (int left = random.nextInt(random.nextBoolean() ? 4 : 3000); left > 0; left--) {
            rows.append(written++).append('\n');
          }
          append(rows.toString());
        }
        default -> {
          for (int left = random.nextInt(written - read + 1); left > 0; left--) {
            expect(read++);
          }
        }
      }
    }
    while (read < written) {
      expect(read++);
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aNamedPipeOutlastsItsWriters() throws Exception {
    assertThat(new ProcessBuilder("mkfifo", log.toString()).start().waitFor()).isZero();
    CompletableFuture<EventReader> opening = meanwhile(() -> newSource().open());
    append("1\n");
    reader = opening.get();
    expect(1);
    Thread.sleep(150);
    append("2\n");
    expect(2);
    Files.delete(log);
    assertThat(reader.next()).isFalse();
  }

  @Test
  void followingAllocatesNothing() throws IOException {
    start("temp\n" + "21.5\n".repeat(200_000));
    long[] words = new long[LiveSource.BOOKMARK_WORDS];
    Runnable rows =
        () -> {
          for (int i = 0; i < 40_000 && reader.next(); i++) {
            source.bookmark(words);
          }
        };
    assertThat(Allocations.inSteadyState(rows)).isZero();
  }

  @Test
  void checkShowsTheFirstReadingAndMovesNothing() throws IOException {
    assertThatThrownBy(() -> Live.check(newSource())).hasMessageContaining("no such file");
    append("time,temp\n2026-01-01 00:00:00,21.5\n");
    assertThat(Live.check(source)).startsWith("temp 21.5\nlayout");
    reader = source.open();
    expect(21.5);
  }

  private LiveSource newSource() {
    source = new FileSource(log.toFile(), options);
    return source;
  }

  private void start(String text) throws IOException {
    append(text);
    reader = newSource().open();
  }

  private void restart() {
    long[] words = new long[LiveSource.BOOKMARK_WORDS];
    source.bookmark(words);
    reader.close();
    newSource().resume(words);
    reader = source.open();
  }

  private void expect(double... values) {
    assertThat(take(reader, values.length)).isEqualTo(Arrays.stream(values).boxed().toList());
  }

  private void append(String text) throws IOException {
    Files.writeString(log, text, CREATE, APPEND);
  }

  private static void compress(Path file) throws IOException {
    Path compressed = Path.of(file + ".gz");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(compressed))) {
      Files.copy(file, out);
    }
    Files.setLastModifiedTime(compressed, Files.getLastModifiedTime(file));
    Files.delete(file);
  }

  private Path generation(int age) {
    return folder.resolve("log.csv." + age);
  }

  /** As logrotate does, by renaming or by copying and truncating. Rotations are a minute apart. */
  private void rotate(boolean copy) throws IOException {
    int oldest = 0;
    while (Files.exists(generation(oldest + 1))) {
      oldest++;
    }
    for (int age = oldest; age > 0; age--) {
      Files.move(generation(age), generation(age + 1));
    }
    if (copy) {
      Files.copy(log, generation(1));
      Files.writeString(log, "");
    } else {
      Files.move(log, generation(1));
    }
    clock += 60_000;
    Files.setLastModifiedTime(generation(1), FileTime.fromMillis(clock));
  }
}
