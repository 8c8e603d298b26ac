package dev.thimble.agent.statistic.energy;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.codec.JsonOut;
import dev.thimble.agent.codec.JsonTree;
import dev.thimble.agent.event.BlockMeasure;
import dev.thimble.agent.statistic.Accumulator;
import dev.thimble.agent.statistic.Answers;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.SeriesPlan;
import dev.thimble.agent.statistic.Statistic;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.core.codec.ByteReader;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Counts an {@link EnergyMean}, for the series whose plain mean would mislead. */
public enum EnergyStatistic implements Statistic {
  /** For values in decibels. */
  LEQ(12, "Level of the mean energy of the last window, in dB."),
  /** For columns of rms values. */
  RMS(13, "Root mean square over all blocks of the last window.");

  private static final double NEPERS_A_DECIBEL = StrictMath.log(10) / 10;

  private final int section;
  private final String help;

  EnergyStatistic(int section, String help) {
    this.section = section;
    this.help = help;
  }

  String key() {
    return JsonOut.keyOf(this);
  }

  String help() {
    return help;
  }

  /** The energy of one value over that of a greater one. */
  double energyRatio(double value, double greater) {
    return this == LEQ
        ? StrictMath.exp((value - greater) * NEPERS_A_DECIBEL)
        : value / greater * (value / greater);
  }

  /** The value with so many times the energy of another. */
  double withEnergyTimes(double value, double factor) {
    return this == LEQ ? value + 10 * StrictMath.log10(factor) : value * Math.sqrt(factor);
  }

  @Override
  public int section() {
    return section;
  }

  @Override
  public @Nullable Accumulator open(SeriesPlan series) {
    boolean applies =
        this == LEQ
            ? BlockMeasure.isDecibels(series.unit())
            : BlockMeasure.ofColumn(series.layout().shape().valueName()) == BlockMeasure.RMS;
    return applies ? new EnergySum(this) : null;
  }

  @Override
  public Counted read(ByteReader in, Totals totals) {
    return new EnergyMean(this, in.real());
  }

  @Override
  public void writeJson(Place place, Answers answers, JsonGenerator json) throws IOException {
    for (Counted part : answers.stats().parts()) {
      if (place == Place.STATS && part instanceof EnergyMean mean && mean.statistic() == this) {
        JsonOut.number(json, key(), mean.value());
      }
    }
  }

  @Override
  public @Nullable Counted readJson(JsonTree result, Totals totals) {
    JsonTree value = result.get("stats").get(key());
    return value.isNull() ? null : new EnergyMean(this, value.real());
  }
}
