package dev.thimble.sim.cli;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.cli.Commands;
import dev.thimble.agent.cli.SettingFlags;
import dev.thimble.agent.config.Configs;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.run.check.HeapNeed;
import dev.thimble.agent.statistic.top.TopStatistic;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.Printable;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.support.settings.Sizes;
import dev.thimble.agent.window.spec.SampleSettings;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.core.stream.SamplerOptions;
import dev.thimble.core.table.TableKind;
import dev.thimble.sim.audit.Audit;
import dev.thimble.sim.audit.Footprint;
import dev.thimble.sim.audit.ObjectGraph;
import dev.thimble.sim.replay.Plan;
import dev.thimble.sim.replay.Plans;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code thimble-sim audit}. */
@Command(
    name = "audit",
    description = "Measures what every sampler and table, or every stream, holds and allocates.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class AuditCommand implements Callable<Integer> {
  private static final int DEFAULT_WEIGHT_BITS = 32;
  private static final int WIDEST_WEIGHT = 63;
  private static final Setting<Long> BUDGET =
      Setting.of(
          "budget",
          "BYTES",
          "Exit with 1 if the samplers and slots of the streams together, or else of any one"
              + " structure, need more heap than this, such as 8KiB.",
          Sizes::parseBytes);
  private static final Setting<Long> TOTAL_BUDGET =
      Setting.of(
          "total_budget",
          "BYTES",
          "The same for all that they hold: also the census, sums, extremes and keys.",
          Sizes::parseBytes);

  @Mixin private PlanFlags planFlags;

  @Option(
      names = "--table",
      paramLabel = "NAME",
      split = ",",
      description =
          "prefix, batch, alias, succinct, minimal, multiplicative or additive. A table has --size"
              + " weights of --value-bits bits, or of 32.")
  private List<TableKind> tables = new ArrayList<>();

  @Mixin private final SettingFlags own = new SettingFlags(BUDGET, TOTAL_BUDGET);

  @Mixin
  private final SettingFlags sampleFlags =
      new SettingFlags(
          Settings.concat(List.of(ReadOptions.COLUMN, ReadOptions.PER), SampleSettings.PARAMETERS));

  @Mixin private SimFlags flags;
  @Spec private CommandSpec spec;

  @Override
  public Integer call() {
    long allowed = own.get(BUDGET, Long.MAX_VALUE);
    long allowedInAll = own.get(TOTAL_BUDGET, Long.MAX_VALUE);
    List<Footprint> footprints = measure();
    PrintWriter out = spec.commandLine().getOut();
    if (flags.json()) {
      footprints.forEach(footprint -> JsonLines.print(out, json -> writeJson(json, footprint)));
    } else {
      printText(out, footprints);
    }
    out.flush();
    boolean samplesFit = fits(footprints, Footprint::sample, allowed, "budget");
    boolean allFits = fits(footprints, Footprint::total, allowedInAll, "total budget");
    return samplesFit && allFits ? 0 : Commands.BAD_INPUT;
  }

  private boolean fits(
      List<Footprint> footprints,
      Function<Footprint, ObjectGraph> part,
      long allowed,
      String limit) {
    Map<String, Long> needs = new LinkedHashMap<>();
    for (Footprint footprint : footprints) {
      String name = addsUp() ? String.valueOf(planFlags.config) : footprint.name();
      needs.merge(name, part.apply(footprint).heapBytes(), Long::sum);
    }
    needs.values().removeIf(bytes -> bytes <= allowed);
    needs.forEach(
        (name, bytes) ->
            spec.commandLine()
                .getErr()
                .printf(
                    Locale.ROOT,
                    "%s: %,d bytes of heap is over the %s of %,d%n",
                    Printable.of(name),
                    bytes,
                    limit,
                    allowed));
    return needs.isEmpty();
  }

  // The streams of a configuration run at once; anything else is one choice among several.
  private boolean addsUp() {
    return planFlags.config != null && Plans.samplers(planFlags.samplers).size() <= 1;
  }

  private List<Footprint> measure() {
    Settings settings = sampleFlags.settings();
    List<SamplerKind> kinds = Plans.samplers(planFlags.samplers);
    boolean configured = planFlags.config != null;
    if (configured && !tables.isEmpty()) {
      throw new SettingException("table", "a configuration has no tables");
    }
    boolean everything = !configured && kinds.isEmpty() && tables.isEmpty();
    kinds = everything ? List.of(SamplerKind.values()) : kinds;
    if (!settings.has(SampleSettings.LAST) && kinds.contains(SamplerKind.SLIDING)) {
      settings = settings.with(SampleSettings.LAST, SamplerOptions.MAX_EVENTS);
    }
    Plans plans = new Plans(settings);
    List<Footprint> footprints = new ArrayList<>();
    for (Plan plan : planFlags.plans(plans, kinds)) {
      footprints.add(
          configured
              ? Audit.ofStream(plan, flags.bits())
              : Audit.ofSampler(plan, settings.has(SampleSettings.TIME_BITS), flags.bits()));
    }
    if (!configured) {
      footprints.addAll(
          Audit.ofTalkers(
              SampleSpec.of(
                  settings.only(
                      List.of(Questions.TOP, Questions.COUNT_DISTINCT, TopStatistic.COUNTERS)))));
    }
    for (TableKind table : everything ? List.of(TableKind.values()) : tables) {
      SampleSpec sized =
          plans.of(kinds.isEmpty() ? List.of(SamplerKind.FRUGAL) : kinds).get(0).spec();
      int width = settings.get(SampleSettings.VALUE_BITS, (long) DEFAULT_WEIGHT_BITS).intValue();
      footprints.add(
          Audit.ofTable(
              table, sized.options().size(), Math.min(WIDEST_WEIGHT, width), flags.bits()));
    }
    return footprints;
  }

  private static void writeJson(JsonGenerator json, Footprint footprint) throws IOException {
    json.writeStringField("name", footprint.name());
    json.writeStringField("kind", footprint.kind());
    json.writeStringField(
        footprint.kind().equals("stream") ? "sampler" : footprint.kind(), footprint.method());
    json.writeNumberField("size", footprint.size());
    json.writeNumberField("series", footprint.series());
    json.writeNumberField("state_bits", footprint.bits().state());
    json.writeNumberField("field_bits", footprint.sample().fieldBits());
    json.writeNumberField("bound_bits", footprint.boundBits());
    json.writeNumberField("heap_bytes", footprint.sample().heapBytes());
    json.writeNumberField("heap_bytes_32bit", footprint.sample().heapBytes32());
    json.writeNumberField("census_bits", footprint.bits().census());
    json.writeNumberField("stats_bits", footprint.bits().stats());
    json.writeNumberField("total_field_bits", footprint.total().fieldBits());
    json.writeNumberField("total_heap_bytes", footprint.total().heapBytes());
    json.writeNumberField("total_heap_bytes_32bit", footprint.total().heapBytes32());
    json.writeFieldName("allocated_bytes_per_event");
    json.writeNumber(Formatting.number(footprint.allocatedBytesPerEvent()));
  }

  private void printText(PrintWriter out, List<Footprint> footprints) {
    TextTable table =
        new TextTable(
            "name",
            "size",
            "state bits",
            "bound bits",
            "census bits",
            "sample bytes",
            "total bytes",
            "on 32 bits",
            "bytes an event");
    for (Footprint footprint : footprints) {
      table.row(
          footprint.name()
              + (footprint.kind().equals("table") ? " table" : "")
              + (footprint.series() > 1 ? " x " + footprint.series() : ""),
          TextTable.whole(footprint.size()),
          sum(List.of(footprint), one -> one.bits().state()),
          sum(List.of(footprint), Footprint::boundBits),
          sum(List.of(footprint), one -> one.bits().census()),
          sum(List.of(footprint), one -> one.sample().heapBytes()),
          sum(List.of(footprint), one -> one.total().heapBytes()),
          sum(List.of(footprint), one -> one.total().heapBytes32()),
          TextTable.rounded(footprint.allocatedBytesPerEvent()));
    }
    if (addsUp()) {
      table.row(
          "in all",
          "",
          "",
          "",
          "",
          sum(footprints, one -> one.sample().heapBytes()),
          sum(footprints, one -> one.total().heapBytes()),
          sum(footprints, one -> one.total().heapBytes32()),
          "");
    }
    table.print(out);
    if (planFlags.config != null) {
      long need = HeapNeed.megabytesOf(Configs.read(planFlags.config, Configs.SYSFS));
      out.println(
          "\nWith closed windows that wait, the agent of this file needs a heap of "
              + need
              + " MB. With room to collect it, that is -Xmx"
              + HeapNeed.toAskFor(need)
              + "m.");
    }
  }

  private static String sum(List<Footprint> footprints, ToLongFunction<Footprint> figure) {
    return Formatting.grouped(footprints.stream().mapToLong(figure).sum());
  }
}
