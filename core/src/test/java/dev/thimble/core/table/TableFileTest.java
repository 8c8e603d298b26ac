package dev.thimble.core.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.testing.Allocations;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Locale;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class TableFileTest {
  /** The files of format version 1. Never write them again: they stand for users' files. */
  enum Fixture {
    PREFIX(TableKind.PREFIX, 0.5, 1, 20),
    BATCH(TableKind.BATCH, 0.5, 1, 20),
    ALIAS(TableKind.ALIAS, 0.5, 1, 20),
    SUCCINCT(TableKind.SUCCINCT, 0.5, 1, 20),
    GROUPED(TableKind.SUCCINCT, 0.5, 3, 20),
    FLAT(TableKind.MINIMAL, 0.5, 1, 20),
    SPLIT(TableKind.MINIMAL, 0.5, 1, 400),
    MULTIPLICATIVE(TableKind.MULTIPLICATIVE, 0.0625, 1, 20),
    COARSE(TableKind.ADDITIVE, 0.1, 1, 20),
    FINE(TableKind.ADDITIVE, 1e-6, 1, 20);

    private final Recipe recipe;
    private final int items;

    Fixture(TableKind kind, double error, int group, int items) {
      recipe = new Recipe(kind, error, group);
      this.items = items;
    }

    WeightedTable build() {
      return recipe.build(
          LongStream.range(0, items).map(i -> i < 20 ? i * i * 1_000_000_007 : i % 7).toArray());
    }

    byte[] stored() throws IOException {
      String name = "v1/" + name().toLowerCase(Locale.ROOT) + ".table";
      try (InputStream in = TableFileTest.class.getResourceAsStream(name)) {
        return in.readAllBytes();
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void storedFilesLoadAndAreStillWhatIsWritten(Fixture fixture) throws IOException {
    ByteBuffer stored = ByteBuffer.wrap(fixture.stored());
    assertThat(fixture.build().save()).isEqualTo(stored);
    assertThat(draws(WeightedTable.load(stored))).isEqualTo(draws(fixture.build()));
  }

  @ParameterizedTest
  @MethodSource("dev.thimble.core.table.Recipe#all")
  void aLoadedTableIsTheSameTable(Recipe recipe) {
    for (Shape shape : Shape.values()) {
      for (int[] size : new int[][] {{1, 1}, {1, 63}, {2, 63}, {130, 7}, {2000, 63}, {6000, 1}}) {
        WeightedTable built = recipe.build(shape.weights(size[0], size[1], 1));
        WeightedTable loaded = WeightedTable.load(built.save().order(ByteOrder.LITTLE_ENDIAN));
        assertThat(loaded.save()).isEqualTo(built.save());
        assertThat(loaded.stateBits()).isEqualTo(built.stateBits());
        assertThat(loaded.boundBits()).isEqualTo(built.boundBits());
        assertThat(draws(loaded)).isEqualTo(draws(built));
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void everyCutAndEveryFlippedBitIsRefused(Fixture fixture) throws IOException {
    byte[] stored = fixture.stored();
    for (int place = 0; place < stored.length; place++) {
      assertRefused(Arrays.copyOf(stored, place), "table");
      byte[] flipped = stored.clone();
      flipped[place] ^= (byte) (1 << place % 8);
      assertRefused(flipped, "table");
    }
  }

  @ParameterizedTest
  @CsvSource({"0,0,not a saved table", "4,2,version 2", "5,99,number 99", "6,64,width is 64"})
  void aWrongHeaderIsNamed(int place, byte value, String reason) throws IOException {
    byte[] bytes = Fixture.ALIAS.stored();
    bytes[place] = value;
    assertRefused(sealed(bytes), reason);
  }

  @Test
  void anAliasTableThatOnlyRedrawsIsRefused() {
    byte[] bytes = new byte[24];
    // One item, no tails, and two heads of 7 bits that both name the redraw.
    ByteBuffer.wrap(bytes).put(TableKind.ALIAS.build(1).save().limit(11)).putLong(12, 64 << 7 | 64);
    assertRefused(sealed(bytes), "seldom answer");
  }

  @ParameterizedTest
  @EnumSource
  void aClaimOfManyItemsAllocatesLittle(Fixture fixture) throws IOException {
    byte[] bytes = fixture.stored();
    ByteBuffer.wrap(bytes).putInt(7, WeightedTable.MAX_ITEMS);
    assertThat(Allocations.inSteadyState(() -> assertRefused(sealed(bytes), "damaged")))
        .isLessThan(200_000);
  }

  // The checksum is mended each time, so that the checks behind it are the ones tested.
  @ParameterizedTest
  @EnumSource
  void anyDamageGivesAClearErrorOrATableThatDraws(Fixture fixture) throws IOException {
    Random random = new Random(fixture.ordinal());
    byte[] stored = fixture.stored();
    int loaded = 0;
    for (int round = 0; round < 3000; round++) {
      byte[] bytes = sealed(damage(stored, random));
      WeightedTable table;
      try {
        table = WeightedTable.load(ByteBuffer.wrap(bytes));
      } catch (IllegalArgumentException e) {
        assertThat(e).hasMessageStartingWith("the table is damaged: ");
        continue;
      }
      loaded++;
      assertThat(table.stateBits()).isLessThan(8L * 8 * bytes.length + 4096);
      assertThat(table.boundBits()).isNotNegative();
      assertThat(Arrays.stream(draws(table)).allMatch(i -> i >= 0 && i < table.items())).isTrue();
    }
    assertThat(loaded).isBetween(1, 2999);
  }

  private static byte[] damage(byte[] stored, Random random) {
    int resize = random.nextInt(8) == 0 ? 8 * random.nextInt(-1, 3) : 0;
    byte[] bytes = Arrays.copyOf(stored, stored.length + resize);
    for (int edits = random.nextInt(1, 4); edits > 0; edits--) {
      int place = random.nextInt(5, random.nextBoolean() ? 20 : bytes.length);
      switch (random.nextInt(4)) {
        case 0 -> bytes[place] ^= (byte) (1 << random.nextInt(8));
        case 1 -> bytes[place] = (byte) random.nextInt(256);
        case 2 -> bytes[place] += (byte) random.nextInt(-2, 3);
        default -> {
          int end = random.nextInt(place, bytes.length) + 1;
          Arrays.fill(bytes, place, end, (byte) -random.nextInt(2));
        }
      }
    }
    return bytes;
  }

  private static byte[] sealed(byte[] bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, bytes.length - 4);
    ByteBuffer.wrap(bytes).putInt(bytes.length - 4, (int) crc.getValue());
    return bytes;
  }

  private static void assertRefused(byte[] bytes, String reason) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> WeightedTable.load(ByteBuffer.wrap(bytes)))
        .withMessageContaining(reason);
  }

  // A table that would never answer runs out of bits instead.
  private static long[] draws(WeightedTable table) {
    SeededBits seeded = new SeededBits(1);
    BitSource limited =
        new BitSource() {
          @Override
          protected void refill() {
            if (bitsDrawn() > 1_000_000) {
              throw new AssertionError("the draws do not end");
            }
            supply(seeded.nextBits(Long.SIZE), Long.SIZE);
          }
        };
    long[] drawn = new long[50];
    table.drawMany(limited, drawn, drawn.length);
    return drawn;
  }
}
