package dev.thimble.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.thimble.core.stream.DoubleSummary;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Uses the library as another project would: from outside, with nothing else on the path. */
class ManualTest {
  private static final Pattern EXAMPLE = Pattern.compile("(?ms)^```java\n(.*?)^```");
  private static final Pattern PRINTED = Pattern.compile("(?m)println\\(.*\\);\\s+// (.*)$");
  private static final String IMPORTS =
      Stream.of("estimate", "random", "signal", "stream", "subset", "table")
          .map(name -> "import dev.thimble.core." + name + ".*;\n")
          .reduce("import java.util.*;\nimport java.util.stream.*;\n", String::concat);

  @TempDir Path project;

  // The examples of a page are one program, and a comment after println is what it prints.
  @Test
  void everyExampleRunsAndPrintsWhatItSays() throws Exception {
    StringBuilder code = new StringBuilder();
    try (Stream<Path> pages = Files.list(Path.of("docs"))) {
      for (Path page : pages.sorted().toList()) {
        code.append("{\n")
            .append(String.join("", found(EXAMPLE, Files.readString(page))))
            .append("}\n");
      }
    }
    List<String> promised = found(PRINTED, code);
    compile("-cp", library().toString(), program(code).toString());
    assertThat(promised).hasSizeGreaterThan(10);
    assertThat(run("-cp", path(), "user.Main")).containsExactlyElementsOf(promised);
  }

  @Test
  void aModuleCanRequireIt() throws Exception {
    assumeTrue(Files.exists(library().resolve("module-info.class")), "needs Maven's build");
    Path declaration = project.resolve("module-info.java");
    Files.writeString(declaration, "module user { requires dev.thimble.core; }");
    Path program =
        program(
            """
            DoubleSummary summary = new DoubleSummary(1, new SystemBits());
            summary.offer(new double[] {1, 2, 6});
            System.out.println(summary.getClass().getModule() + " " + summary.mean());
            """);
    compile("-p", library().toString(), declaration.toString(), program.toString());
    assertThat(run("-p", path(), "-m", "user/user.Main"))
        .containsExactly("module dev.thimble.core 3.0");
  }

  private static List<String> found(Pattern pattern, CharSequence text) {
    return pattern.matcher(text).results().map(match -> match.group(1)).toList();
  }

  private static Path library() throws Exception {
    return Path.of(DoubleSummary.class.getProtectionDomain().getCodeSource().getLocation().toURI());
  }

  private String path() throws Exception {
    return library() + File.pathSeparator + project.resolve("classes");
  }

  private Path program(CharSequence body) throws IOException {
    return Files.writeString(
        project.resolve("Main.java"),
        "package user;\n%spublic class Main { public static void main(String[] args) {\n%s}}"
            .formatted(IMPORTS, body));
  }

  private void compile(String... arguments) {
    Stream<String> common =
        Stream.of("-encoding", "UTF-8", "-d", project.resolve("classes").toString());
    String[] all = Stream.concat(common, Stream.of(arguments)).toArray(String[]::new);
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, all)).isZero();
  }

  private List<String> run(String... arguments) throws Exception {
    Path output = project.resolve("output");
    ProcessBuilder java =
        new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    java.command().addAll(List.of(arguments));
    Path errors = project.resolve("errors");
    Process process = java.redirectOutput(output.toFile()).redirectError(errors.toFile()).start();
    try {
      assertThat(process.waitFor(2, TimeUnit.MINUTES)).isTrue();
      assertThat(process.exitValue()).as(Files.readString(errors)).isZero();
    } finally {
      process.destroyForcibly();
    }
    return Files.readAllLines(output);
  }
}
