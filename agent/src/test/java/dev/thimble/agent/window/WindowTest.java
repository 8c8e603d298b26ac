package dev.thimble.agent.window;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.store.snapshot.SpecCodec;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.json.ResultJson;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Sampled;
import dev.thimble.agent.window.series.Window;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.core.testing.Allocations;
import java.nio.ByteBuffer;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class WindowTest {
  @ParameterizedTest
  @EnumSource(SamplerKind.class)
  void savingAndResumingAnywhereGivesTheUnbrokenRun(SamplerKind kind) {
    Sampled sampled = Sampled.by(Inputs.flagsFor(kind.label()), "--size", "6");
    String log = Inputs.log(300);
    SeededBits bits = new SeededBits(3);
    try (EventReader reader = sampled.open(log.getBytes(UTF_8))) {
      Window window = Window.open(sampled.spec(), reader.shape(), bits);
      while (reader.next()) {
        window.offer(reader);
        ByteBuffer savedBits = ByteBuffer.wrap(SpecCodec.save(bits));
        ByteBuffer saved = ByteBuffer.wrap(SpecCodec.save(window));
        bits = new SeededBits(99);
        bits.restore(savedBits);
        window = Window.open(sampled.spec(), reader.shape(), bits);
        window.restore(saved);
      }
      Summary resumed = window.close(reader.timeline(), Label.of("seed", 0));
      Summary unbroken = sampled.of(log, 3);
      assertThat(json(sampled, resumed).sample()).isEqualTo(json(sampled, unbroken).sample());
      assertThat(resumed.tally().randomBits()).isEqualTo(unbroken.tally().randomBits());
      assertThat(resumed.items().record(5)).isEqualTo(unbroken.items().record(5));
    }
  }

  @ParameterizedTest
  @EnumSource(SamplerKind.class)
  void rowsAreSampledWithoutAllocating(SamplerKind kind) {
    assertNoAllocation(
        Sampled.by(Inputs.flagsFor(kind.label()), "--size", "64"),
        Inputs.log(60_000).getBytes(UTF_8));
  }

  @Test
  void packetsAreSampledWithoutAllocating() {
    assertNoAllocation(Sampled.by(List.of("--size", "64")), Inputs.capture(60_000));
    assertNoAllocation(
        Sampled.by(List.of("--size", "64", "--sampler", "distinct")), Inputs.capture(60_000));
  }

  @Test
  void everyKeptRecordIsItsOwnRowAfterManyEvictions() {
    StringBuilder log = new StringBuilder("v,note\n");
    for (int row = 0; row < 5000; row++) {
      log.append(row).append(",x").append("y".repeat(row * 31 % 500)).append('\n');
    }
    Summary summary = Sampled.by(List.of("--size", "200", "--column", "v")).of(log.toString(), 1);
    for (int item = 0; item < 200; item++) {
      int row = (int) summary.items().value(item);
      assertThat(new String(summary.items().record(item), UTF_8).strip())
          .isEqualTo(row + ",x" + "y".repeat(row * 31 % 500));
    }
  }

  private static void assertNoAllocation(Sampled sampled, byte[] trace) {
    try (EventReader reader = sampled.open(trace)) {
      Window window = Window.open(sampled.spec(), reader.shape(), new SeededBits(1));
      Runnable work =
          () -> {
            for (int i = 0; i < 10_000 && reader.next(); i++) {
              window.offer(reader);
            }
          };
      assertThat(Allocations.inSteadyState(work)).isZero();
      assertThat(window.seen()).isGreaterThanOrEqualTo(10_000);
    }
  }

  private static Json json(Sampled sampled, Summary summary) {
    return Json.parse(ResultJson.line(sampled.spec().report(summary)));
  }
}
