package dev.thimble.sim.plot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.sim.cli.SimMain;
import dev.thimble.sim.report.Browser;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The page of {@code plot}, as a user works it in Chromium. */
@Tag("system")
class PlotPageTest {
  @TempDir Path folder;

  private Path plot(byte[] trace, String flags) {
    Outcome sampled =
        Outcome.ofAgent(
            "sample",
            Inputs.write(folder.resolve("trace"), trace),
            "--json",
            "--seed=1",
            List.of(flags.split(" ")));
    Path page = folder.resolve("page.html");
    Outcome plotted =
        Outcome.of(
            new SimMain(), "plot", Inputs.write(folder.resolve("w"), sampled.out()), "--out", page);
    assertThat(plotted.status()).as(sampled.err() + plotted.err()).isZero();
    return page;
  }

  // Ten windows of ten rows in each of two rooms. The attic has a spike in its eighth.
  private Path rooms() {
    StringBuilder log = new StringBuilder("time,room,temp,note\n");
    for (int row = 0; row < 100; row++) {
      long time = 1_700_000_000 + row;
      log.append(time)
          .append(",attic,")
          .append(row == 75 ? 12_345_678_901L : row)
          .append(",<b>odd\n");
      log.append(time).append(",hall,").append(-row).append(",fine\n");
    }
    return plot(
        log.toString().getBytes(StandardCharsets.UTF_8),
        "--per=room --column=temp --unit=C --window=10s --attach=highest --alarm=temp>1000");
  }

  @Test
  void oneRangeRulesThePageAndCanBeUndone() throws Exception {
    String script =
        """
        const state = () => say(...["s0-values", "s1-rate", "overlay0"].map((id) => plots.get(id).scales.x.max - 1700000000),
          texts("#streams tbody td:nth-child(3)"), texts("#s0-highest tbody tr:first-child th"), plots.get("s1-distribution").data[0][0] > -30);
        state();
        touch("#s0-values .u-over", "down", 1, 0); touch("#s0-values .u-over", "move", 1, 0.2); touch("#s0-values .u-over", "up", 1, 0.2);
        await drawn();
        say(Math.round(plots.get("s1-rate").scales.x.max - 1700000000));
        Object.assign(find("#ranges input:nth-of-type(2)"), { valueAsNumber: 1700000010000 }).dispatchEvent(new Event("change"));
        await drawn();
        state();
        press("Undo", "#ranges"); press("Undo", "#ranges");
        await drawn();
        state();
        say(texts("#streams tbody td:last-child"), texts("#s0-alarms tbody th"));
        """;
    String all = "100 100 100 100;100 12,345,678,901 C false";
    assertThat(Browser.act(rooms(), folder, 1280, script))
        .containsExactly(all, "20", "10 10 10 10;10 9 C true", all, "1;0 temp&gt;1000");
  }

  @Test
  void theKeyboardAndTwoFingersZoomAndAWindowOpensToItsRows() throws Exception {
    String script =
        """
        const width = () => say(Math.round(plots.get("s1-values").scales.x.max - plots.get("s1-values").scales.x.min));
        for (const key of ["+", "Backspace"]) { type("#s0-values .plot", key); await drawn(); width(); }
        const over = "#s0-values .u-over";
        touch(over, "down", 1, 0.4); touch(over, "down", 2, 0.6); touch(over, "move", 1, 0.1); touch(over, "move", 2, 0.9); touch(over, "up", 1, 0.1);
        await drawn(); width();
        type("#s0-values .plot", "0"); await drawn();
        plots.get("s0-values").setCursor({ left: -10, top: -10 });
        ["ArrowRight", "ArrowRight", "Enter"].forEach((key) => type("#s0-values .plot", key));
        say(find("#window").open, texts("#window-sample tbody th").slice(0, 9), texts("#window-highest code"), find("#window b"));
        """;
    assertThat(Browser.act(rooms(), folder, 1280, script))
        .containsExactly("50", "100", "25", "true 10 C;11 C 1700000019,attic,19,&lt;b&gt;odd ");
  }

  @Test
  void talkersFollowTheRangeAndPacketsFitAPhone() throws Exception {
    String script =
        """
        document.body.style.width = "360px";
        zooms.get("utc").go(1700000040, 1700000047);
        say(texts("#s0-top0 tbody td:nth-child(3)"));
        say([...document.querySelectorAll(".scroll")].every((table) => table.scrollWidth <= table.clientWidth));
        press("All", "#ranges"); press("Bytes", "#s0-highest");
        say(texts("#window pre").slice(0, 29));
        """;
    assertThat(
            Browser.act(
                plot(Inputs.capture(70), "--window=1s --top=src --attach=highest"),
                folder,
                500,
                script))
        .containsExactly("1;1;1;1;1;1;1", "true", "0000  02 00 00 00 00 01 02 00");
  }

  @Test
  void aWaveformIsDrawnWithItsSpectrumAndPlaysAndSaves() throws Exception {
    ByteBuffer sine = ByteBuffer.allocate(2 * 4096).order(ByteOrder.LITTLE_ENDIAN);
    IntStream.range(0, 4096)
        .forEach(frame -> sine.putShort((short) (16_384 * Math.sin(Math.PI * frame / 4))));
    String script =
        """
        press("Waveform", "#s0-highest");
        const [hertz, levels] = plots.get("window-spectrum").data;
        say(plots.get("window-wave").data[0].length, hertz[levels.indexOf(Math.max(...levels))], Math.max(...levels).toFixed(1));
        press("Play", "#window");
        say(player instanceof AudioContext);
        URL.createObjectURL = (blob) => say(blob.type, blob.size);
        HTMLAnchorElement.prototype.click = () => {};
        press("Save", "#window");
        """;
    assertThat(
            Browser.act(
                plot(
                    sine.array(),
                    "--format=s16le --sample-rate=8000 --block=1024 --attach=highest"),
                folder,
                1280,
                script))
        .containsExactly("1024 1000 -6.0", "true", "audio/wav 2092");
  }

  @Test
  void afterAJumpOfTheClockThePageStartsWithMostWindowsAndEstimatesAreMarked() throws Exception {
    StringBuilder log = new StringBuilder("time,v\n1000000000,5\n");
    IntStream.range(0, 2000)
        .forEach(
            row -> log.append(1_700_000_000 + row / 100).append(',').append(7 * row).append('\n'));
    String script =
        "say(plots.get('s0-values').scales.x.min, texts('header nav button'), texts('#streams tbody td:nth-child(5)'));";
    assertThat(
            Browser.act(
                plot(log.toString().getBytes(StandardCharsets.UTF_8), "--window=10s"),
                folder,
                1280,
                script))
        .singleElement()
        .asString()
        .matches("1700000000 2 windows from 2023.*;1 window from 2001.* ≈ [67],\\d{3}");
  }
}
