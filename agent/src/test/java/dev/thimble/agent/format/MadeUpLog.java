package dev.thimble.agent.format;

import java.nio.charset.StandardCharsets;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.IntFunction;

/**
 * One series of readings, in a layout that a seed puts together from labels, units, brackets,
 * preambles, chatter, separators and times. The readings are its first measurement.
 */
record MadeUpLog(String text, String name, List<Double> readings) {
  private static final List<String> NAMES =
      List.of("temp", "Weight", "flow_rate", "Water level", "PM25", "Vbat", "depth");
  private static final List<String> OTHERS = List.of("hum", "Load", "signal", "wind_speed");
  private static final List<String> UNITS =
      List.of("", "", "C", "°C", "kg", "mV", "%", "m/s", "hPa");
  private static final List<String> CHATTER =
      List.of(
          "Waking up", "Connected to 192.0.2.7:1883", "Sent 12 bytes", "ok", "Retrying in 5 s", "");
  private static final List<String> PREAMBLES =
      List.of(
          "",
          "",
          "Logger 3, north wall\n",
          "Starting up\nFirmware: 2.4\nSerial number: 20417\n\n",
          "# made 2024-03-01\n# interval 60\n",
          "rst:0x1 (POWERON),boot:0x13\nload:0x3fff0030,len:1288\nload:0x40078000,len:13872\n",
          "Waiting for the network\n".repeat(230),
          "Model,X-200\nGain,4\n\n");

  static MadeUpLog of(int seed) {
    SplittableRandom random = new SplittableRandom(seed);
    String name = pick(NAMES, random);
    String other = pick(OTHERS, random);
    String unit = pick(UNITS, random);
    String attached = unit.isEmpty() ? "" : pick(List.of("", " "), random) + unit;
    IntFunction<String> time = times(random);
    boolean timed = !time.apply(0).isEmpty();
    StringBuilder text = new StringBuilder(pick(PREAMBLES, random));
    String stamp = timed ? pick(List.of("<T> ", "[<T>] ", "<T> -> ", "<T> INFO "), random) : "";
    String between = pick(List.of(" ", ", ", "\t", " | ", "\n" + stamp), random);
    String delimiter = pick(List.of(",", ";", "\t", "|", ", ", "   "), random);
    int style = random.nextInt(6);
    String template;
    if (style <= 1) {
      boolean inCell = random.nextBoolean();
      name = delimiter.isBlank() ? name.replace(' ', '_') : name;
      String heading = name + (inCell || unit.isEmpty() ? "" : " (" + unit + ")");
      text.append(
          style == 0 ? (timed ? "time" + delimiter : "") + heading + delimiter + other + "\n" : "");
      template =
          (timed ? "<T>" + delimiter : "") + "<V>" + (inCell ? attached : "") + delimiter + "<H>";
      name = style == 0 ? name : "";
    } else if (style == 2) {
      template =
          "{"
              + (timed ? "\"time\":\"<T>\"," : "")
              + "\""
              + name
              + "\":<V>,\""
              + other
              + "\":[<H>,7]}";
    } else {
      List<String> signs =
          style == 5
              ? List.of(" <>", " is <>", "@<>", "(<>)")
              : List.of(": <>", " = <>", ":<>", ":\t<>");
      String sign = pick(signs, random);
      template =
          stamp
              + name
              + sign.replace("<>", "<V>" + attached)
              + between
              + other
              + sign.replace("<>", "<H>");
      name += sign.equals(" is <>") ? " is" : "";
    }
    boolean commas = style <= 1 && delimiter.equals(";") && random.nextBoolean();
    boolean chats = random.nextInt(3) == 0;
    int decimals = random.nextInt(3);
    List<Double> readings = new ArrayList<>();
    for (int row = 0, rows = 10 + random.nextInt(seed % 8 == 0 ? 400 : 30); row < rows; row++) {
      String value = String.format(Locale.ROOT, "%." + decimals + "f", random.nextDouble(-40, 125));
      readings.add(Double.parseDouble(value) + 0.0);
      text.append(
              template
                  .replace("<T>", time.apply(row))
                  .replace("<V>", commas ? value.replace('.', ',') : value)
                  .replace("<H>", "" + (200 + random.nextInt(700))))
          .append('\n');
      text.append(chats && row > 0 && random.nextInt(5) == 0 ? pick(CHATTER, random) + "\n" : "");
    }
    return new MadeUpLog(
        text.toString().replace("\n", pick(List.of("\n", "\r\n"), random)), name, readings);
  }

  private static IntFunction<String> times(SplittableRandom random) {
    List<IntFunction<String>> forms =
        List.of(
            row -> "",
            row -> Logs.time(row) + "Z",
            row -> Logs.time(row, "yyyy-MM-dd HH:mm:ss"),
            row -> Logs.time(row, "dd.MM.yyyy HH:mm"),
            row -> Logs.time(row, "HH:mm:ss.SSS"),
            row -> "" + Logs.time(row).toEpochSecond(ZoneOffset.UTC),
            row -> "" + (1000 + 500 * row + row % 3));
    return pick(forms, random);
  }

  private static <T> T pick(List<T> choices, SplittableRandom random) {
    return choices.get(random.nextInt(choices.size()));
  }

  byte[] bytes() {
    return text.getBytes(StandardCharsets.UTF_8);
  }
}
