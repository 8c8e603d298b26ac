package dev.thimble.agent.window.spec;

import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.query.Query;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Settings that are valid, but may not do what the user expects. */
public final class SpecDoubts {
  private SpecDoubts() {}

  /** A warning for each, once the events are known. A key file that cannot be read is thrown. */
  public static List<String> of(SampleSpec spec, EventShape shape) {
    List<String> doubts = new ArrayList<>();
    // The columns of a block do share the unit of its readings.
    if (Conversion.sharesUnit(spec.settings()) && shape.kind() != EventKind.BLOCKS) {
      doubts.add(
          "one unit is given to "
              + String.join(" and ", shape.columns())
              + "; if they differ, write --unit "
              + spec.column()
              + "="
              + spec.settings().get(Conversion.UNIT)
              + " and so on, or unit = { NAME = \"TEXT\", ... }");
    }
    if (spec.questions().anonymize() != null) {
      // A key file that is missing should stop the start, and not the first close.
      spec.questions().addressKey();
      Stream<Query> alarms = spec.alarms(shape).stream().flatMap(alarm -> Stream.of(alarm.terms()));
      if (Stream.concat(spec.fractions().stream(), alarms).anyMatch(Query::hasAddress)) {
        doubts.add(
            "an expression is published as it was written, and one of them holds an address");
      }
    }
    return doubts;
  }
}
