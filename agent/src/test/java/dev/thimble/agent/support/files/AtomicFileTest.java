package dev.thimble.agent.support.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.support.UsageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AtomicFileTest {
  @TempDir Path folder;

  @Test
  void anUnfinishedFileLeavesTheOldOneAndNoLitter() throws IOException {
    Path target = Files.writeString(folder.resolve("out"), "old");
    try (AtomicFile file = AtomicFile.create(target)) {
      file.stream().write(new byte[100_000]);
    }
    assertThat(target).hasContent("old");
    assertThat(folder.toFile().list()).containsExactly("out");
  }

  @Test
  void writesThroughALinkAndKeepsThePermissions() throws IOException {
    Path target = Files.writeString(folder.resolve("out"), "old");
    Files.setPosixFilePermissions(target, PosixFilePermissions.fromString("rw-r-----"));
    Path link = Files.createSymbolicLink(folder.resolve("link"), Path.of("out"));
    try (AtomicFile file = AtomicFile.create(link)) {
      file.stream().write('x');
      file.commit();
    }
    assertThat(link).isSymbolicLink();
    assertThat(target).hasContent("x");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(target)))
        .isEqualTo("rw-r-----");
  }

  @Test
  void refusesAnInputUnderAnyName() throws IOException {
    Path input = Files.writeString(folder.resolve("in"), "data");
    Path hard = Files.createLink(folder.resolve("hard"), input);
    Path soft = Files.createSymbolicLink(folder.resolve("soft"), input);
    for (Path name : new Path[] {input, hard, soft}) {
      assertThatThrownBy(() -> AtomicFile.create(name, input)).isInstanceOf(UsageException.class);
    }
  }
}
