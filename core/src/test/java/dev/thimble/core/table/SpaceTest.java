package dev.thimble.core.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.testing.Allocations;
import dev.thimble.core.testing.Rounds;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.openjdk.jol.info.GraphLayout;

class SpaceTest {
  private static final int MILLION = 1_000_000;
  private static final int HEADER_BITS = 640;

  @ParameterizedTest
  @EnumSource(names = {"UNIFORM", "EQUAL", "ONE_GIANT", "ALL_WIDTHS"})
  @Tag("heavy")
  void aMillionWeightsFitTheirBudgets(Shape shape) {
    long[] weights = shape.weights(MILLION, 32, 1);
    assertThat(TableKind.ALIAS.build(weights).stateBits()).isLessThan(61L * MILLION);
    assertThat(TableKind.MINIMAL.build(weights).stateBits())
        .isLessThan(32L * MILLION + HEADER_BITS);
    assertThat(TableKind.SUCCINCT.build(weights).stateBits()).isLessThan(34_300_000);
    assertThat(TableKind.SUCCINCT.build(weights, 0.5, 100).stateBits()).isLessThan(32_023_000);
    assertThat(TableKind.MULTIPLICATIVE.build(weights).stateBits()).isLessThan(13L * MILLION);
    WeightedTable coarse = TableKind.ADDITIVE.build(weights, 0.001, 1);
    assertThat(coarse.stateBits()).isLessThan(coarse.boundBits() + 3 * 1000);
    WeightedTable fine = TableKind.ADDITIVE.build(weights, 1e-8, 1);
    assertThat(fine.stateBits()).isLessThan(fine.boundBits() + 3 * MILLION);
  }

  @ParameterizedTest
  @EnumSource
  void minimalNeverPassesItsBitsAndStaysQuickAtAnyWidth(Shape shape) {
    for (int width : new int[] {1, 2, 3, 4, 5, 8, 12, 32, 63}) {
      for (int items : new int[] {1, 100, 3000, 20_000}) {
        WeightedTable table = TableKind.MINIMAL.build(shape.weights(items, width, items));
        assertThat(table.stateBits()).isLessThan((long) items * width + HEADER_BITS);
        BitSource bits = new SeededBits(width);
        table.drawMany(bits, new long[100], 100);
        assertThat(bits.bitsDrawn() / 100).isLessThan(256 * 24);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("dev.thimble.core.table.Recipe#all")
  void theHeapAndTheFileHoldWhatIsReported(Recipe recipe) {
    for (Shape shape : Shape.values()) {
      for (int[] size :
          new int[][] {
            {1, 1},
            {50, 62},
            {72, 62},
            {90, 62},
            {400, 20},
            {5000, 1},
            {5000, 32},
            {Rounds.of(200_000), 32}
          }) {
        WeightedTable table = recipe.build(shape.weights(size[0], size[1], 1));
        long bytes = table.stateBits() / 8;
        assertThat(GraphLayout.parseInstance(table).totalSize())
            .as("%s, %d of %d bits", shape, size[0], size[1])
            .isBetween(bytes, Math.min(bytes * 5 / 4 + 512, bytes + 768));
        assertThat((long) table.save().remaining()).isBetween(bytes - 256, bytes);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("dev.thimble.core.table.Recipe#all")
  void drawsAllocateNothing(Recipe recipe) {
    for (Shape shape : new Shape[] {Shape.UNIFORM, Shape.FEW_WIDE}) {
      WeightedTable table = recipe.build(shape.weights(5000, 62, 1));
      BitSource bits = new SeededBits(1);
      long[] drawn = new long[10_000];
      assertThat(Allocations.inSteadyState(() -> table.drawMany(bits, drawn, drawn.length)))
          .isZero();
    }
  }

  @Test
  void theGridBoundCountsTheWaysToDealTheCells() {
    for (int items : new int[] {1, 2, 10, 1000, MILLION}) {
      for (int cells : new int[] {2, 1000, 100_000}) {
        double nats = CombinatoricsUtils.binomialCoefficientLog(cells + items - 1, items - 1);
        assertThat((double) SpaceBounds.grid(items, cells))
            .isCloseTo(nats / Math.log(2), within(0.51));
      }
    }
  }
}
