package dev.thimble.agent.store.spool;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.summary.report.SeriesName;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Tool;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Public, since the outputs' tests take the spool of version 1 from it. */
public class SpoolTest {
  private static final String FIRST_FILE = "0000000000000001.spool";
  private static final int LIMIT = 1 << 20;
  private static final int ENTRY = SpoolFormat.encode(message(0, 20)).length;

  @TempDir Path folder;

  public static long bytesIn(Path spool) {
    File[] files = spool.toFile().listFiles();
    return files == null ? 0 : Arrays.stream(files).mapToLong(File::length).sum();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyWindowIsSentInOrderOrCountedAndTheBoundHolds(boolean onDisk) {
    Spool spool = onDisk ? new DiskSpool(folder, 4096) : new MemorySpool(4096);
    Random random = new Random(1);
    List<Integer> sent = new ArrayList<>();
    int made = 0;
    for (int round = 0; round < 150; round++) {
      Deque<Message> batch = new ArrayDeque<>();
      for (int i = random.nextInt(8); i > 0; i--) {
        batch.add(message(made++, 10 + random.nextInt(random.nextInt(10) == 0 ? 6000 : 300)));
      }
      spool.take(batch);
      assertThat(spool.bytes()).isBetween(0L, 4096L);
      assertThat(bytesIn(folder)).isEqualTo(onDisk ? spool.bytes() : 0);
      sent.addAll(send(spool, random.nextInt(6)));
      assertThat(sent.size() + spool.windows() + spool.dropped()).isEqualTo(made);
    }
    sent.addAll(send(spool, made));
    assertThat(sent).isSorted().doesNotHaveDuplicates().hasSize(made - (int) spool.dropped());
    assertThat(spool.dropped()).isPositive();
    assertThat(folder).isEmptyDirectory();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLateAcknowledgementOfADroppedWindowRemovesNoOther(boolean onDisk) {
    Spool spool = onDisk ? new DiskSpool(folder, 1024) : new MemorySpool(1024);
    spool.take(messages(0, 100));
    long windows = spool.windows();
    spool.remove(message(0, 20));
    assertThat(send(spool, 100)).hasSize((int) windows).endsWith(99);
  }

  @Test
  void aRestartGoesOnBehindWhatWasLeftAndKeepsItPrivate() throws IOException {
    Path place = folder.resolve("mqtt.spool");
    new DiskSpool(place, LIMIT).take(messages(0, 3));
    assertThat(Files.getPosixFilePermissions(place))
        .isEqualTo(PosixFilePermissions.fromString("rwx------"));
    assertThat(Files.getPosixFilePermissions(place.resolve(FIRST_FILE)))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    new DiskSpool(place, LIMIT).take(messages(3, 5));
    assertThat(send(new DiskSpool(place, LIMIT), 9)).containsExactly(0, 1, 2, 3, 4);
  }

  @Test
  void aCutAtAnyLengthKeepsTheWholeWindows() throws IOException {
    byte[] whole = threeWindows();
    for (int length = 0; length <= whole.length; length++) {
      byte[] cut = Arrays.copyOf(whole, length);
      assertThat(reopen(cut)).isEqualTo(IntStream.range(0, length / ENTRY).boxed().toList());
      // A power cut can also leave the length without the data.
      assertThat(reopen(Arrays.copyOf(cut, whole.length + 1))).hasSize(length / ENTRY);
    }
  }

  @Test
  void damageToAnyByteCostsOnlyItsWindow() throws IOException {
    byte[] whole = threeWindows();
    for (int at = 0; at < whole.length; at++) {
      int hit = at / ENTRY;
      for (int flip : new int[] {1, 0x80, 0xFF}) {
        byte[] damaged = whole.clone();
        damaged[at] ^= (byte) flip;
        assertThat(reopen(damaged))
            .isEqualTo(IntStream.range(0, 3).filter(number -> number != hit).boxed().toList());
      }
    }
  }

  @Test
  void filesOfANewerVersionOrOfOthersAreLeftAlone() throws IOException {
    Files.writeString(folder.resolve(FIRST_FILE), "THMBSPOL\0\4 and so on");
    Files.writeString(folder.resolve("notes.spool"), "mine");
    Spool spool = new DiskSpool(folder, LIMIT);
    spool.take(messages(0, 1));
    assertThat(send(spool, 9)).containsExactly(0);
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder(FIRST_FILE, "notes.spool");
  }

  @Test
  void aFileThatIsDeletedUnderItIsCounted() throws IOException {
    new DiskSpool(folder, LIMIT).take(messages(0, 3));
    Spool spool = new DiskSpool(folder, LIMIT);
    spool.take(messages(3, 4));
    Files.delete(folder.resolve(FIRST_FILE));
    assertThat(send(spool, 9)).containsExactly(3);
    assertThat(spool.dropped()).isEqualTo(3);
  }

  @Test
  void aColumnAndAKeyAreKept() {
    SeriesName series = new SeriesName("board", "radio", "temp", "a/b\n");
    new DiskSpool(folder, LIMIT).take(new ArrayDeque<>(List.of(new Message(series, new byte[3]))));
    assertThat(new DiskSpool(folder, LIMIT).oldest())
        .extracting(Message::series)
        .containsExactly(series);
  }

  @Test
  void theStoredSpoolOfVersion1Opens() throws IOException {
    try (InputStream stored = getClass().getResourceAsStream("v1/" + FIRST_FILE)) {
      Files.copy(stored, folder.resolve(FIRST_FILE));
    }
    Deque<Message> windows = new DiskSpool(folder, LIMIT).oldest();
    assertThat(windows)
        .extracting(Message::series)
        .containsOnly(new SeriesName("greenhouse-3", "soil/é", null, null));
    assertThat(windows)
        .extracting(window -> Json.parse(new String(window.payload(), StandardCharsets.UTF_8)))
        .extracting(window -> window.column("value"))
        .containsExactly(List.of(1L, 2L), List.of(3L, 4L), List.of(5L));
  }

  /** Needs root, to mount a small file system. */
  @Test
  @Tag("system")
  void aFullDiskLosesNothingAndLeavesWholeFiles() throws Exception {
    Path disk = Files.createDirectory(folder.resolve("disk"));
    Tool.run(folder, "mount -t tmpfs -o size=64k thimble-test disk", "");
    try {
      Files.write(disk.resolve("filler"), new byte[48 << 10]);
      Path place = disk.resolve("mqtt.spool");
      Spool spool = new DiskSpool(place, LIMIT);
      spool.take(messages(0, 100));
      Deque<Message> more = messages(100, 500);
      assertThatThrownBy(() -> spool.take(more)).hasMessageContaining("no space left");
      assertThat(more).hasSize(400);
      assertThat(bytesIn(place)).isEqualTo(100L * ENTRY);
      Files.delete(disk.resolve("filler"));
      spool.take(more);
      assertThat(send(new DiskSpool(place, LIMIT), 999))
          .isEqualTo(IntStream.range(0, 500).boxed().toList());
    } finally {
      Tool.run(folder, "umount --lazy disk", "");
    }
  }

  private byte[] threeWindows() throws IOException {
    new DiskSpool(folder, LIMIT).take(messages(0, 3));
    return Files.readAllBytes(folder.resolve(FIRST_FILE));
  }

  private List<Integer> reopen(byte[] content) throws IOException {
    Files.write(folder.resolve(FIRST_FILE), content);
    return send(new DiskSpool(folder, LIMIT), 9);
  }

  private static List<Integer> send(Spool spool, int most) {
    List<Integer> numbers = new ArrayList<>();
    while (numbers.size() < most && !spool.oldest().isEmpty()) {
      Message window = spool.oldest().element();
      numbers.add(Integer.valueOf(new String(window.payload(), StandardCharsets.UTF_8).trim()));
      spool.remove(window);
    }
    return numbers;
  }

  private static Deque<Message> messages(int from, int to) {
    return new ArrayDeque<>(IntStream.range(from, to).mapToObj(n -> message(n, 20)).toList());
  }

  private static Message message(int number, int bytes) {
    String payload = ("%" + bytes + "d").formatted(number);
    return new Message(
        new SeriesName("board", "soil", null, null), payload.getBytes(StandardCharsets.UTF_8));
  }
}
