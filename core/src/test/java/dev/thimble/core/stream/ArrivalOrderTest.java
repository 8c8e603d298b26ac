package dev.thimble.core.stream;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArrivalOrderTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 32, 63, 64, 65, 128, 1000, 1024, 5000})
  void agreesWithAListThroughCompactionsAndRestores(int size) {
    Random random = new Random(size);
    ArrivalOrder order = new ArrivalOrder(size);
    List<Integer> expected = new ArrayList<>();
    for (int slot = 0; slot < size; slot++) {
      order.append(slot);
      expected.add(slot);
    }
    for (int step = 1; step <= 10_000; step++) {
      int rank = random.nextInt(size);
      int slot = order.remove(rank);
      assertThat(slot).isEqualTo(expected.remove(rank));
      order.append(slot);
      expected.add(slot);
      if (step % 997 == 0) {
        ByteBuffer saved = ByteBuffer.allocate(order.savedBytes());
        order.save(saved);
        order = new ArrivalOrder(size);
        order.restore(saved.flip());
      }
    }
  }
}
