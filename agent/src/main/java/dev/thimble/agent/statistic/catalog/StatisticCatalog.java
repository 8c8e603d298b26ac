package dev.thimble.agent.statistic.catalog;

import dev.thimble.agent.statistic.Statistic;
import dev.thimble.agent.statistic.alarm.AlarmStatistic;
import dev.thimble.agent.statistic.census.CensusStatistic;
import dev.thimble.agent.statistic.distinct.DistinctStatistic;
import dev.thimble.agent.statistic.energy.EnergyStatistic;
import dev.thimble.agent.statistic.extremes.ExtremesStatistic;
import dev.thimble.agent.statistic.fractions.FractionsStatistic;
import dev.thimble.agent.statistic.sums.SumsStatistic;
import dev.thimble.agent.statistic.top.TopStatistic;
import dev.thimble.agent.support.settings.Setting;
import java.util.ArrayList;
import java.util.List;

/** Every statistic. A new one needs its folder and a line here. */
public final class StatisticCatalog {
  /** In the order in which JSON shows their keys. */
  public static final List<Statistic> ALL =
      List.of(
          SumsStatistic.INSTANCE,
          EnergyStatistic.LEQ,
          EnergyStatistic.RMS,
          CensusStatistic.INSTANCE,
          ExtremesStatistic.INSTANCE,
          FractionsStatistic.INSTANCE,
          AlarmStatistic.INSTANCE,
          TopStatistic.INSTANCE,
          DistinctStatistic.INSTANCE);

  private StatisticCatalog() {}

  /** The settings of all. */
  public static List<Setting<?>> settings() {
    List<Setting<?>> settings = new ArrayList<>();
    for (Statistic statistic : ALL) {
      settings.addAll(statistic.settings());
    }
    return settings;
  }
}
