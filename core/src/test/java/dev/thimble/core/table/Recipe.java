package dev.thimble.core.table;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** A way to build a table. {@link #all} has every kind in the catalog, and its other forms. */
record Recipe(TableKind kind, double error, int group) {
  static List<Recipe> all() {
    return Stream.concat(
            Arrays.stream(TableKind.values()).map(kind -> new Recipe(kind, kind.defaultError(), 1)),
            Stream.of(
                new Recipe(TableKind.SUCCINCT, 0.5, 3),
                new Recipe(TableKind.SUCCINCT, 0.5, 64),
                new Recipe(TableKind.MULTIPLICATIVE, 0.7, 1),
                new Recipe(TableKind.MULTIPLICATIVE, 1e-18, 1),
                new Recipe(TableKind.ADDITIVE, 0.15, 1),
                new Recipe(TableKind.ADDITIVE, 1e-18, 1)))
        .toList();
  }

  WeightedTable build(long... weights) {
    return kind.build(weights, error, group);
  }
}
