package dev.thimble.sim.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A real Chromium, without a screen. */
public final class Browser {
  private Browser() {}

  /** The page once its scripts have run. One that logs an error, or is refused a request, fails. */
  public static String dom(Path page, Path folder) throws Exception {
    List<String> command =
        new ArrayList<>(List.of("timeout", "90", "chromium", "--headless", "--dump-dom"));
    for (String off : List.of("gpu", "quic", "background-networking", "component-update", "sync")) {
      command.add("--disable-" + off);
    }
    if (System.getProperty("user.name").equals("root")) {
      command.add("--no-sandbox");
    }
    command.addAll(
        List.of(
            "--no-first-run",
            "--enable-logging=stderr",
            "--window-size=1280,900",
            "--user-data-dir=" + folder.resolve("profile"),
            page.toUri().toString()));
    Path log = folder.resolve("chromium.log");
    Process browser = new ProcessBuilder(command).redirectError(log.toFile()).start();
    String dom = new String(browser.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(browser.waitFor()).isZero();
    assertThat(Files.readAllLines(log)).noneMatch(line -> line.contains(":CONSOLE"));
    return dom;
  }
}
