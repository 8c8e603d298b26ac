package dev.thimble.sim;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.JournalWriter;
import dev.thimble.core.random.SystemBits;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.thimble");

  @Test
  void coreStandsAloneAndDoesNoIo() {
    classes()
        .that()
        .resideInAPackage("dev.thimble.core..")
        .and()
        .doNotBelongToAnyOf(SystemBits.class)
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            "dev.thimble.core..",
            "java.lang..",
            "java.util..",
            "java.math",
            "java.nio",
            "java.nio.charset",
            "org.jspecify..")
        .check(MAIN);
  }

  // An event goes from source to output; each stage knows only those whose data it takes.
  @Test
  void theAgentsStagesKnowNothingOfLaterOnes() {
    List<String> stages =
        List.of(
            "support",
            "event",
            "format",
            "entropy",
            "net",
            "source",
            "codec",
            "item",
            "query",
            "statistic",
            "summary",
            "window",
            "store",
            "output",
            "config",
            "run",
            "cli");
    for (int stage = 0; stage + 1 < stages.size(); stage++) {
      noClasses()
          .that()
          .resideInAPackage("dev.thimble.agent." + stages.get(stage) + "..")
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(
              stages.stream()
                  .skip(stage + 1L)
                  .map(later -> "dev.thimble.agent." + later + "..")
                  .toArray(String[]::new))
          .allowEmptyShould(true)
          .check(MAIN);
    }
  }

  @Test
  void onlyTheSinkKnowsAboutLogging() {
    noClasses()
        .that()
        .doNotBelongToAnyOf(Diagnostics.class, JournalWriter.class)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.tinylog..", "org.slf4j..")
        .check(MAIN);
  }

  @Test
  void noPackagesDependOnEachOther() {
    slices().matching("dev.thimble.(**)").should().beFreeOfCycles().check(MAIN);
  }

  @Test
  void everyPackageSaysItsJob() throws IOException {
    for (String module : List.of("../core", "../agent", ".", "spark")) {
      try (Stream<Path> files = Files.walk(Path.of(module, "src/main/java/dev"))) {
        assertThat(files.filter(Files::isRegularFile).map(Path::getParent).distinct())
            .isNotEmpty()
            .allSatisfy(
                folder ->
                    assertThat(folder.resolve("package-info.java")).content().contains("/**"));
      }
    }
  }

  @Test
  void allRandomnessComesThroughABitSource() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.thimble.agent.entropy")
        .and()
        .doNotBelongToAnyOf(SystemBits.class)
        .should()
        .dependOnClassesThat()
        .haveNameMatching("java\\.(util|security)\\..*(Random|UUID).*")
        .orShould()
        .callMethod(Math.class, "random")
        .check(MAIN);
  }
}
