package dev.thimble.agent.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.cli.AgentMain;
import dev.thimble.agent.cli.Commands;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What a command printed, and its exit status. */
public record Outcome(int status, String out, String err) {
  /** Runs {@code thimble-agent} inside this JVM. */
  public static Outcome ofAgent(Object... args) {
    return run(AgentMain::run, args);
  }

  /** The same, with what was logged before what the command itself wrote to standard error. */
  public static Outcome withLog(Object... args) {
    return logged(() -> ofAgent(args));
  }

  private static Outcome logged(Supplier<Outcome> command) {
    PrintStream before = System.err;
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    System.setErr(new PrintStream(log, true, StandardCharsets.UTF_8));
    try {
      Outcome outcome = command.get();
      return new Outcome(
          outcome.status, outcome.out, log.toString(StandardCharsets.UTF_8) + outcome.err);
    } finally {
      System.setErr(before);
    }
  }

  /** Runs a picocli program inside this JVM, with its log. A list stands for its items. */
  public static Outcome of(Object program, Object... args) {
    return logged(() -> run((out, err, words) -> Commands.run(program, out, err, words), args));
  }

  private interface Program {
    int run(PrintWriter out, PrintWriter err, String... words);
  }

  private static Outcome run(Program program, Object... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] words =
        Stream.of(args)
            .flatMap(arg -> arg instanceof List<?> list ? list.stream() : Stream.of(arg))
            .map(Object::toString)
            .toArray(String[]::new);
    int status = program.run(new PrintWriter(out), new PrintWriter(err), words);
    return new Outcome(status, out.toString(), err.toString());
  }

  /** The results of a run that must have ended well. */
  public List<Json> results() {
    assertThat(status).as(err).isZero();
    return Json.lines(out);
  }

  /** The only result. */
  public Json result() {
    assertThat(results()).hasSize(1);
    return results().get(0);
  }

  /** Asserts this exit status, and a message with these parts and no stack trace. */
  public void assertRefused(int expected, String... parts) {
    assertThat(err).contains(parts).doesNotContain("Exception", "\tat ");
    assertThat(status).as(err).isEqualTo(expected);
  }
}
