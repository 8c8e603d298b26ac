package dev.thimble.agent.statistic;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@Tag("system")
@EnabledIfSystemProperty(named = "thimble.data", matches = ".+")
class TalkersBesideTsharkTest {
  static List<Path> captures() throws IOException {
    try (Stream<Path> files = Files.list(Path.of(System.getProperty("thimble.data"), "packets"))) {
      return files.sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("captures")
  void theAmountsAreTsharksWhileTheKeysFit(Path capture) throws IOException {
    Map<String, Map<String, Long>> truth = new HashMap<>();
    for (String line : tshark(capture)) {
      String[] cells = line.split("\t", -1);
      // The outermost header counts, also where a tunnel or an ICMP error holds another.
      int outer =
          cells[1].replace("ipv6", "6").matches("(.*?:)?6(:.*)?")
                  && !cells[1].matches("(.*:)?ip:.*ipv6.*")
              ? 4
              : 2;
      for (int end = 0; end < 2 && !cells[outer].isEmpty(); end++) {
        String field = end == 0 ? "src" : "dst";
        truth
            .computeIfAbsent(field, name -> new HashMap<>())
            .merge(cells[outer + end], 1L, Long::sum);
        truth
            .computeIfAbsent(field + ":bytes", name -> new HashMap<>())
            .merge(cells[outer + end], Long.valueOf(cells[0]), Long::sum);
      }
    }
    String flags =
        "--json --counters 4096 --top src --top dst --top src:bytes --top dst:bytes --count-distinct src";
    Json result = Outcome.ofAgent("sample", capture, List.of(flags.split(" "))).result();
    for (String name : List.of("src", "dst", "src:bytes", "dst:bytes")) {
      Map<String, Long> amounts = truth.getOrDefault(name, Map.of());
      List<Json> top = result.get("top").get(name).elements();
      assertThat(top.stream().map(entry -> entry.get("amount").whole("low")))
          .containsExactlyElementsOf(
              amounts.values().stream().sorted(Comparator.reverseOrder()).limit(10).toList());
      top.forEach(
          entry ->
              assertThat(entry.get("amount").whole("high"))
                  .isEqualTo(amounts.get(entry.text("key"))));
    }
    Json hosts = result.get("distinct").get("src");
    assertThat((long) truth.getOrDefault("src", Map.of()).size())
        .isBetween(hosts.whole("low"), hosts.whole("high"));
  }

  private static List<String> tshark(Path capture) throws IOException {
    String fields =
        "-T fields -E occurrence=f -e frame.len -e frame.protocols -e ip.src -e ip.dst -e ipv6.src -e ipv6.dst";
    List<String> command =
        Stream.concat(
                Stream.of("tshark", "-n", "-r", capture.toString()), Stream.of(fields.split(" ")))
            .toList();
    Process tshark =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start();
    return new String(tshark.getInputStream().readAllBytes(), StandardCharsets.UTF_8)
        .lines()
        .toList();
  }
}
