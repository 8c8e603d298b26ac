package dev.thimble.core.table;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.ZERO;

import dev.thimble.core.bits.PackedArray;
import java.math.BigInteger;
import java.util.Arrays;

/** Each item's chance as mass/total, read from the arrays of a built table. */
record Chances(BigInteger[] masses, BigInteger total) {
  static Chances of(WeightedTable table) {
    BigInteger[] masses = new BigInteger[table.items()];
    Arrays.fill(masses, ZERO);
    if (table instanceof PrefixTable prefix) {
      Arrays.setAll(masses, i -> step(prefix.sums, i));
    } else if (table instanceof AliasTable alias) {
      addAlias(alias, masses);
    } else if (table instanceof CellTable cells) {
      addCells(cells, masses);
    } else if (table instanceof GroupedTable grouped) {
      addGroups(grouped, masses);
    } else if (table instanceof FlatTable flat) {
      Arrays.setAll(
          masses, i -> unsigned(flat.weights.get(i) * (flat.scale == 0 ? 1 : flat.scale)));
    } else if (table instanceof SplitTable split) {
      addHalves(split, masses);
    } else {
      addGrid((AdditiveTable) table, masses);
    }
    return new Chances(masses, Arrays.stream(masses).reduce(ZERO, BigInteger::add));
  }

  private static BigInteger step(PrefixSums sums, int item) {
    return sum(sums, item).subtract(item == 0 ? ZERO : sum(sums, item - 1));
  }

  private static BigInteger sum(PrefixSums sums, int item) {
    return join(sums.heads().get(item), sums.tails(), item);
  }

  private static void addAlias(AliasTable table, BigInteger[] masses) {
    BigInteger full = ONE.shiftLeft(Coin.BITS + table.tails.width());
    for (int bucket = 0; bucket <= masses.length; bucket++) {
      long head = table.heads.get(bucket);
      BigInteger own = join(head & Coin.MASK, table.tails, bucket);
      add(masses, bucket, own);
      add(masses, (int) (head >>> Coin.BITS), full.subtract(own));
    }
  }

  private static void addCells(CellTable table, BigInteger[] masses) {
    int item = -1;
    for (int cell = 0; cell < table.marks.length(); cell++) {
      boolean first = table.marks.get(cell) == 1;
      item += first ? 1 : 0;
      add(masses, item, first ? unsigned(table.firstCellChance(item)) : ONE.shiftLeft(64));
    }
  }

  private static void addGroups(GroupedTable table, BigInteger[] masses) {
    int cell = 0;
    for (int from = 0, to; from < masses.length; from = to) {
      to = (int) Math.min(masses.length, (long) from + table.group);
      BigInteger sum = ZERO;
      for (int i = from; i < to; i++) {
        sum = sum.add(unsigned(table.weights.get(i)));
      }
      // In units of 2^-64 of a weight, as a cell may stand for less than 1.
      BigInteger unit = ONE.shiftLeft(table.unitBits + 64);
      BigInteger mass = sum.shiftLeft(64).mod(unit);
      while (++cell < table.marks.length() && table.marks.get(cell) == 0) {
        mass = mass.add(unit);
      }
      for (int i = from; i < to && mass.signum() > 0; i++) {
        masses[i] = mass.multiply(unsigned(table.weights.get(i))).shiftLeft(128).divide(sum);
      }
    }
  }

  private static void addHalves(SplitTable table, BigInteger[] masses) {
    Chances highs = of(table.highs);
    BigInteger highFactor = ONE;
    if (table.lows != null) {
      Chances lows = of(table.lows);
      BigInteger part = Runs.join(table.lowShare.partUpper(), table.lowShare.partLower());
      BigInteger whole = Runs.join(table.lowShare.wholeUpper(), table.lowShare.wholeLower());
      BigInteger lowFactor = part.multiply(highs.total);
      Arrays.setAll(masses, i -> lows.masses[i].multiply(lowFactor));
      highFactor = whole.subtract(part).multiply(lows.total);
    }
    for (int i = 0; i < highs.masses.length; i++) {
      add(masses, (int) table.wideItems.get(i), highs.masses[i].multiply(highFactor));
    }
  }

  private static void addGrid(AdditiveTable table, BigInteger[] masses) {
    for (int i = 0; i < table.coded.count(); i++) {
      if (table.cells <= masses.length) {
        add(masses, (int) table.coded.get(i), ONE);
      } else {
        add(masses, i, unsigned(table.coded.get(i) - (i == 0 ? 0 : table.coded.get(i - 1))));
      }
    }
  }

  // The item past the last stands for a redraw.
  private static void add(BigInteger[] masses, int item, BigInteger mass) {
    if (item < masses.length) {
      masses[item] = masses[item].add(mass);
    }
  }

  private static BigInteger join(long head, PackedArray tails, int index) {
    return unsigned(head).shiftLeft(tails.width()).add(unsigned(tails.get(index)));
  }

  private static BigInteger unsigned(long word) {
    return word >= 0 ? BigInteger.valueOf(word) : BigInteger.valueOf(word).add(ONE.shiftLeft(64));
  }
}
