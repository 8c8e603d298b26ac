package dev.thimble.agent.config;

import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.source.SourceSettings;
import dev.thimble.agent.support.SettingException;
import java.util.List;

/** Refuses the keys that a kind of source would ignore. */
final class SourceKeys {
  /** The keys of a source of text. */
  static final List<String> TEXT =
      List.of(
          "column",
          "missing",
          "weight",
          "change",
          "delimiter",
          "decimal",
          "encoding",
          "date_order",
          "time_column",
          "time_unit",
          "header");

  private final String kind;
  private final List<String> allowed;

  private SourceKeys(String kind, List<String> allowed) {
    this.kind = kind;
    this.allowed = allowed;
  }

  static void allowOnly(List<String> allowed, String kind, SourceSettings settings) {
    SourceKeys keys = new SourceKeys(kind, allowed);
    keys.check("every", settings.everyNanos() != null);
    keys.check("debounce", settings.debounceNanos() != null);
    keys.check("filter", settings.filter() != null);
    keys.check("snap_length", settings.snapLength() != null);
    ReadOptions input = settings.input();
    keys.check("column", input.column() != null);
    keys.check("missing", !input.missing().isEmpty());
    keys.check("weight", input.weight() != null);
    keys.check("change", input.change() != null);
    Dialect dialect = input.dialect();
    keys.check("delimiter", dialect.delimiter() != 0);
    keys.check("decimal", dialect.decimal() != 0);
    keys.check("encoding", dialect.encoding() != null);
    keys.check("date_order", dialect.dateOrder() != null);
    keys.check("time_column", dialect.timeColumn() != null);
    keys.check("time_unit", dialect.timeUnitNanos() != 0);
    keys.check("header", dialect.headerLine() != 0);
  }

  private void check(String key, boolean given) {
    if (given && !allowed.contains(key)) {
      throw new SettingException(
          key, "has no meaning for " + kind + " sources, which take " + String.join(", ", allowed));
    }
  }
}
