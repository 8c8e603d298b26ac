package dev.thimble.agent.statistic.fractions;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.codec.JsonOut;
import dev.thimble.agent.codec.JsonTree;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.query.Query;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.statistic.Accumulator;
import dev.thimble.agent.statistic.Answers;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.SeriesPlan;
import dev.thimble.agent.statistic.Statistic;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.estimate.Bounded;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Counts the {@link Matches} of the fractions that are asked for, and writes {@code fractions}. */
public final class FractionsStatistic implements Statistic {
  public static final Statistic INSTANCE = new FractionsStatistic();

  private FractionsStatistic() {}

  @Override
  public int section() {
    return 11;
  }

  @Override
  public List<?> essentials(Settings given) {
    List<String> keys = new ArrayList<>();
    for (Query query : given.all(Questions.FRACTION)) {
      keys.add(query.key());
    }
    return keys;
  }

  // Other samplers answer about weight, recent events or distinct values, which no count gives.
  @Override
  public Accumulator open(SeriesPlan series) {
    Questions asked = series.questions();
    return new Matcher(
        series.unweighted() ? asked.fractions() : List.of(), asked.fractionsNeedFlow());
  }

  @Override
  public Counted read(ByteReader in, Totals totals) {
    Map<String, Long> counts = new LinkedHashMap<>();
    while (in.remaining() > 0) {
      counts.put(in.text(), in.count());
    }
    return new Matches(counts);
  }

  @Override
  public void writeJson(Place place, Answers answers, JsonGenerator json) throws IOException {
    if (place != Place.ANSWERS) {
      return;
    }
    Map<String, Long> counted = Matches.in(answers.stats());
    if (answers.isLean() && counted.isEmpty()) {
      return;
    }
    json.writeObjectFieldStart("fractions");
    for (Query query : answers.questions().fractions()) {
      if (!answers.isLean() || counted.containsKey(query.key())) {
        json.writeObjectFieldStart(query.text());
        JsonOut.share(json, answers.fraction(query), answers.hasBounds());
        json.writeEndObject();
      }
    }
    json.writeEndObject();
  }

  // A share that leaves no doubt gives its count back.
  @Override
  public @Nullable Counted readJson(JsonTree result, Totals totals) {
    Map<String, Long> counts = new LinkedHashMap<>();
    for (JsonTree fraction : result.get("fractions").members()) {
      Bounded share = fraction.bounds();
      if (share != null && share.low() == share.high()) {
        counts.put(Query.parse(fraction.key()).key(), Math.round(share.low() * totals.seen()));
      }
    }
    return Matches.of(counts);
  }

  private static final class Matcher implements Accumulator {
    private final Query[] queries;
    private final long[] counts;
    private final Flow flow = new Flow();
    private final boolean needsFlow;

    Matcher(List<Query> asked, boolean needsFlow) {
      queries = asked.toArray(new Query[0]);
      counts = new long[queries.length];
      this.needsFlow = needsFlow && queries.length > 0;
    }

    @Override
    public void add(Event event, double value, long index) {
      if (needsFlow) {
        event.flow(flow);
      }
      for (int i = 0; i < queries.length; i++) {
        counts[i] += queries[i].matches(value, 1, flow) ? 1 : 0;
      }
    }

    @Override
    public void addAll(double[] values, int from, int to) {
      for (int i = 0; i < queries.length; i++) {
        for (int at = from; at < to; at++) {
          counts[i] += queries[i].matches(values[at], 1, flow) ? 1 : 0;
        }
      }
    }

    @Override
    public @Nullable Counted close(Timeline timeline) {
      Map<String, Long> counted = new LinkedHashMap<>();
      for (int i = 0; i < queries.length; i++) {
        counted.put(queries[i].key(), counts[i]);
      }
      return Matches.of(counted);
    }

    @Override
    public void reset() {
      Arrays.fill(counts, 0);
    }

    @Override
    public long stateBits() {
      return ((long) Flow.WORDS + counts.length) * Long.SIZE + Byte.SIZE;
    }

    @Override
    public int savedBytes() {
      return counts.length * Long.BYTES;
    }

    @Override
    public void save(ByteBuffer out) {
      for (long count : counts) {
        out.putLong(count);
      }
    }

    @Override
    public void restore(ByteBuffer in) {
      for (int i = 0; i < counts.length; i++) {
        counts[i] = in.getLong();
      }
    }
  }
}
