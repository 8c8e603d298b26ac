package dev.thimble.agent.statistic.census;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.codec.JsonOut;
import dev.thimble.agent.codec.JsonTree;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.estimate.Census;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** So many values, none below {@code low} and none above {@code high}. */
record Bin(double low, double high, long count) implements Comparable<Bin> {
  static List<Bin> allOf(ValueCounts census) {
    List<Bin> bins = new ArrayList<>();
    for (int bin = 0; bin < census.bins(); bin++) {
      bins.add(new Bin(census.least(bin), census.greatest(bin), census.count(bin)));
    }
    return bins;
  }

  /** The bin that holds the values of both. */
  Bin plus(Bin other) {
    return new Bin(Math.min(low, other.low), Math.max(high, other.high), count + other.count);
  }

  /** Whether both ends lie in the same cells as the other's. */
  boolean sharesCells(Bin other, int shift) {
    return Grid.keyOf(low, shift) == Grid.keyOf(other.low, shift)
        && Grid.keyOf(high, shift) == Grid.keyOf(other.high, shift);
  }

  @Override
  public int compareTo(Bin other) {
    return low == other.low ? Double.compare(high, other.high) : Double.compare(low, other.low);
  }

  /** Writes {@code [value, count]} or {@code [low, high, count]}. */
  void write(JsonGenerator json) throws IOException {
    json.writeStartArray();
    JsonOut.number(json, low);
    if (high != low) {
      JsonOut.number(json, high);
    }
    json.writeNumber(count);
    json.writeEndArray();
  }

  static List<Bin> readAll(JsonTree list) {
    ByteReader.require(list.elements().size() <= Census.MAX_BINS, "its census has too many bins");
    List<Bin> bins = new ArrayList<>();
    for (JsonTree bin : list.elements()) {
      List<JsonTree> numbers = bin.elements();
      int last = numbers.size() - 1;
      ByteReader.require(
          (last == 1 || last == 2) && numbers.get(last).real() % 1 == 0,
          "a bin of its census must be [value, count] or [least, greatest, count]");
      bins.add(
          new Bin(
              numbers.get(0).real() + 0.0,
              numbers.get(last - 1).real() + 0.0,
              numbers.get(last).number().longValue()));
    }
    return bins;
  }
}
