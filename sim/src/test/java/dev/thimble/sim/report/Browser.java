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
    return dom(page, folder, 1280);
  }

  /**
   * Acts as a user on a screen of this width. The script may call {@code say} with what it sees,
   * and {@code await drawn()} for the charts to follow. Returns what it said.
   */
  public static List<String> act(Path page, Path folder, int width, String script)
      throws Exception {
    String user =
        """
      <script>(async () => {
        const said = document.body.appendChild(document.createElement("output"));
        const say = (...words) => (said.textContent += words.join(" ") + "|");
        const drawn = () => Promise.resolve().then().then();
        const find = (selector) => document.querySelector(selector);
        const texts = (selector) => [...document.querySelectorAll(selector)].map((found) => found.textContent).join(";");
        const press = (text, within = "body") => [...document.querySelectorAll(within + " button")].find((b) => b.textContent.includes(text)).click();
        const type = (selector, key) => find(selector).dispatchEvent(new KeyboardEvent("keydown", { key }));
        const touch = (selector, what, pointerId, part) => {
          const box = find(selector).getBoundingClientRect();
          find(selector).dispatchEvent(new PointerEvent("pointer" + what, { pointerId, pointerType: "touch", clientX: box.left + part * box.width }));
        };
        await drawn();
        %s
      })()</script>
      """
            .formatted(script);
    Path used = Files.writeString(folder.resolve("used.html"), Files.readString(page) + user);
    String said = dom(used, folder, width).split("<output>")[1].split("</output>")[0];
    return List.of(said.replace("&nbsp;", " ").split("\\|"));
  }

  private static String dom(Path page, Path folder, int width) throws Exception {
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
            "--window-size=" + width + ",900",
            "--autoplay-policy=no-user-gesture-required",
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
