package dev.thimble.agent.statistic.energy;

import dev.thimble.agent.query.Questions;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.Metric;
import dev.thimble.agent.statistic.Seam;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.agent.support.Formatting;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import java.util.List;
import java.util.Map;

/** The value whose energy is the mean energy of a window's values. */
public record EnergyMean(EnergyStatistic statistic, double value) implements Counted {
  @Override
  public EnergyMean merge(Counted later, Seam seam) {
    EnergySum both = new EnergySum(statistic);
    both.add(value, (double) seam.first().seen());
    both.add(((EnergyMean) later).value, (double) seam.later().seen());
    return both.mean();
  }

  @Override
  public EnergyMean shrink(Questions asked, Totals totals) {
    return this;
  }

  @Override
  public void write(ByteWriter out, Totals totals) {
    out.number(value);
  }

  @Override
  public void validate(Totals totals) {
    ByteReader.require(
        Double.isFinite(value) && (statistic == EnergyStatistic.LEQ || value >= 0),
        "its " + statistic.key() + " cannot be true");
  }

  @Override
  public List<Metric> metrics() {
    return List.of(new Metric(statistic.key(), statistic.help(), value));
  }

  @Override
  public Map<String, String> describe() {
    return Map.of(statistic.key(), Formatting.rounded(value, 6));
  }
}
