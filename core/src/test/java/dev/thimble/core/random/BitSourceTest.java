package dev.thimble.core.random;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;

class BitSourceTest {
  @Test
  void theBitsAndTheirCountDoNotDependOnHowDrawsAreCut() {
    BitSource wide = new SeededBits(1);
    BitSource single = new SeededBits(1);
    for (int round = 0; round < 1000; round++) {
      long expected = 0;
      for (int bit = 0; bit < round % 65; bit++) {
        expected = (expected << 1) | single.nextBit();
      }
      assertThat(wide.nextBits(round % 65)).isEqualTo(expected);
      assertThat(wide.bitsDrawn()).isEqualTo(single.bitsDrawn());
    }
  }

  @Test
  void aRecordingHoldsTheBitsUsedAndNoMore() {
    ByteArrayOutputStream tape = new ByteArrayOutputStream();
    long drawn = new RecordingBits(new SeededBits(1), tape::write).nextBits(21);
    BitSource replay = new RecordedBits(ByteBuffer.wrap(tape.toByteArray()));
    assertThat(replay.nextBits(21)).isEqualTo(drawn).isEqualTo(new SeededBits(1).nextBits(21));
    assertThatThrownBy(() -> replay.nextBits(4)).hasMessage("the recording ends after 24 bits");
  }

  @Test
  void seedsAndStreamsAllDiffer() {
    Set<Long> firstWords = new HashSet<>();
    for (int pair = 0; pair < 10_000; pair++) {
      firstWords.add(new SeededBits(pair / 100, pair % 100).nextBits(64));
    }
    assertThat(firstWords).hasSize(10_000);
  }

  @Test
  void aSeededSourceResumes() {
    SeededBits bits = new SeededBits(1);
    bits.nextBits(13);
    ByteBuffer saved = ByteBuffer.allocate(bits.savedBytes());
    bits.save(saved);
    SeededBits resumed = new SeededBits(2);
    resumed.restore(saved.flip());
    assertThat(resumed.nextBits(64)).isEqualTo(bits.nextBits(64));
    assertThat(resumed.bitsDrawn()).isEqualTo(77);
  }
}
