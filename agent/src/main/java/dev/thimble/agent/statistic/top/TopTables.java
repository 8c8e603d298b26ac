package dev.thimble.agent.statistic.top;

import dev.thimble.agent.event.anonymous.AddressKey;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.query.TalkerField;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.Seam;
import dev.thimble.agent.statistic.Statistic;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The talkers that were counted.
 *
 * @param tables by a name such as {@code src:bytes}
 */
public record TopTables(Map<String, TopTable> tables) implements Counted {
  @Override
  public Statistic statistic() {
    return TopStatistic.INSTANCE;
  }

  @Override
  public @Nullable TopTables merge(Counted later, Seam seam) {
    Map<String, TopTable> both =
        seam.mergeFields(tables, ((TopTables) later).tables, TopTable::merge);
    return both.isEmpty() ? null : new TopTables(both);
  }

  @Override
  public @Nullable Counted shrink(Questions asked, Totals totals) {
    int longest = 0;
    for (TopTable table : tables.values()) {
      longest = Math.max(longest, table.size());
    }
    int kept = longest * 3 / 4;
    Map<String, TopTable> smaller = new LinkedHashMap<>(tables);
    smaller.replaceAll((name, table) -> table.first(kept));
    return kept == 0 ? null : new TopTables(smaller);
  }

  // Talkers are counted only when they are asked for, so they matter more than what always is.
  @Override
  public int worth() {
    return 2 * tables.size();
  }

  @Override
  public Counted anonymized(AddressKey secret) {
    Map<String, TopTable> replaced = new LinkedHashMap<>(tables);
    replaced.replaceAll((name, table) -> table.anonymized(secret));
    return new TopTables(replaced);
  }

  @Override
  public void write(ByteWriter out, Totals totals) {
    write(out);
  }

  void write(ByteWriter out) {
    for (Map.Entry<String, TopTable> table : tables.entrySet()) {
      table.getValue().write(out.text(table.getKey()));
    }
  }

  static Counted read(ByteReader in) {
    Map<String, TopTable> tables = new LinkedHashMap<>();
    while (in.remaining() > 0) {
      String name = in.text();
      tables.put(name, TopTable.read(TalkerField.of(name), in));
    }
    return new TopTables(tables);
  }

  @Override
  public void validate(Totals totals) {
    for (Map.Entry<String, TopTable> table : tables.entrySet()) {
      double most = totals.seen() * (TalkerField.isByBytes(table.getKey()) ? totals.max() : 1);
      ByteReader.require(
          (double) table.getValue().counted() <= most, "its top counts more than it saw");
    }
  }

  @Override
  public long heapBytes() {
    long bytes = 0;
    for (TopTable table : tables.values()) {
      bytes += table.heapBytes();
    }
    return bytes;
  }
}
