package dev.thimble.agent.format.io;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What to read from a trace.
 *
 * @param column the value's column or JSON key, by name or by number from 1; null to choose one
 * @param missing more spellings of "no reading"
 * @param weight the weight's column, or {@code length} for packets
 * @param change the column that adds to or takes from the value's count
 * @param needsTimes whether stamps must be final times as soon as they are read
 * @param dialect overrides for what the content leaves in doubt
 * @param quiet whether to keep notices and warnings back, as on a second pass
 */
public record ReadOptions(
    @Nullable String column,
    List<String> missing,
    @Nullable String weight,
    @Nullable String change,
    boolean needsTimes,
    Dialect dialect,
    boolean quiet) {
  /** Finds everything from the content. */
  public static final ReadOptions DEFAULTS =
      new ReadOptions(null, List.of(), null, null, false, Dialect.AUTO);

  /** Copies the list. */
  public ReadOptions {
    missing = List.copyOf(missing);
  }

  /** Options that are not quiet. */
  public ReadOptions(
      @Nullable String column,
      List<String> missing,
      @Nullable String weight,
      @Nullable String change,
      boolean needsTimes,
      Dialect dialect) {
    this(column, missing, weight, change, needsTimes, dialect, false);
  }

  /** A copy with another {@code column}. */
  public ReadOptions withColumn(@Nullable String column) {
    return new ReadOptions(column, missing, weight, change, needsTimes, dialect, quiet);
  }

  /** A copy with another {@code missing}. */
  public ReadOptions withMissing(List<String> missing) {
    return new ReadOptions(column, missing, weight, change, needsTimes, dialect, quiet);
  }

  /** A copy with another {@code weight}. */
  public ReadOptions withWeight(@Nullable String weight) {
    return new ReadOptions(column, missing, weight, change, needsTimes, dialect, quiet);
  }

  /** A copy with another {@code change}. */
  public ReadOptions withChange(@Nullable String change) {
    return new ReadOptions(column, missing, weight, change, needsTimes, dialect, quiet);
  }

  /** A copy with another {@code needsTimes}. */
  public ReadOptions withNeedsTimes(boolean needsTimes) {
    return new ReadOptions(column, missing, weight, change, needsTimes, dialect, quiet);
  }

  /** A copy with another {@code dialect}. */
  public ReadOptions withDialect(Dialect dialect) {
    return new ReadOptions(column, missing, weight, change, needsTimes, dialect, quiet);
  }

  /** A copy with another {@code quiet}. */
  public ReadOptions withQuiet(boolean quiet) {
    return new ReadOptions(column, missing, weight, change, needsTimes, dialect, quiet);
  }
}
