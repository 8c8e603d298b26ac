package dev.thimble.agent.run.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.config.Configs;
import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("heavy")
class HeapNeedTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "64, 1024, 70000, ''",
    "64, 1024, 70000, state = 's'",
    "3000, 4, 20000, ''",
    "3000, 4, 20000, state = 's'",
    "1, 4, 5, ''"
  })
  void theHeapThatCheckAdvisesIsEnoughForAnUnpacedPipe(int keys, int size, int window, String top)
      throws Exception {
    String toml =
        "entropy = 'os'\n%s\n[[stream]]\nsource = 'stdin'\nper = 'id'\nmax_keys = %d\nsize = %d\nwindow = %d\n[[output]]\ntype = 'file'\npath = 'out'";
    Path config = Inputs.write(folder.resolve("a.toml"), toml.formatted(top, keys, size, window));
    Random random = new Random(1);
    StringBuilder rows = new StringBuilder("time,id,level\n");
    for (int row = 0; row < Math.max(100_000, 15 * window); row++) {
      rows.append(1_800_000_000 + row)
          .append(",k")
          .append(row % keys)
          .append(',')
          .append(random.nextFloat())
          .append('\n');
    }
    ProcessBuilder run = AgentProcess.builder(folder, "run", config);
    long heap = HeapNeed.toAskFor(HeapNeed.megabytesOf(Configs.read(config, folder)));
    run.command().set(1, "-Xmx" + heap + "m");
    Path err = folder.resolve("err");
    run.redirectInput(Inputs.write(folder.resolve("rows"), rows.toString()).toFile())
        .redirectError(err.toFile());
    assertThat(run.start().waitFor()).as("in %d MB: %s", heap, Files.readString(err)).isZero();
    assertThat(err).content().doesNotContain("memory");
    System.out.println(keys + " keys of size " + size + " ran in " + heap + " MB");
  }
}
