package dev.thimble.agent.statistic.census;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.codec.ByteReader;
import dev.thimble.agent.codec.JsonOut;
import dev.thimble.agent.codec.JsonTree;
import dev.thimble.core.estimate.Census;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** So many values, none below {@code low} and none above {@code high}. */
record Bin(double low, double high, long count) {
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
