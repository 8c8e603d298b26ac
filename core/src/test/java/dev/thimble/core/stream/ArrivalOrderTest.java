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
  @ValueSource(ints = {1, 2, 129, 256, 257, 384, 385, 1000, 1024, 5000, ArrivalOrder.LARGE_SIZE})
  void agreesWithAListThroughCompactionsAndRestores(int size) {
    Random random = new Random(size);
    ArrivalOrder order = ArrivalOrder.ofSize(size);
    List<Integer> expected = new ArrayList<>();
    for (int slot = 0; slot < size; slot++) {
      order.append(slot);
      expected.add(slot);
    }
    for (int step = 1; step <= 10_000; step++) {
      int rank = random.nextInt(size);
      // A right guess, a wrong one, or one left over from an earlier step.
      if (step % 3 != 0) {
        order.expect(step % 3 == 1 ? rank : random.nextInt(size));
      }
      int slot = order.remove(rank);
      assertThat(slot).isEqualTo(expected.remove(rank));
      order.append(slot);
      expected.add(slot);
      if (step % 997 == 0) {
        ByteBuffer saved = ByteBuffer.allocate(order.savedBytes());
        order.save(saved);
        order = ArrivalOrder.ofSize(size);
        order.restore(saved.flip());
      }
    }
  }
}
