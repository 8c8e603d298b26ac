
// The charts over time: values, events a second, and several series together.

const BLUE = "#3b7ddd";
const ALARM = "#c026d3";
const MARKS = [
  { key: "gaps", name: "no window", color: "#8a94a6" },
  { key: "empty", name: "no events", color: "#d94a3d" },
  { key: "partial", name: "partial", color: "#e6a100" },
];
// Each is painted over those before it, and then looks as in `key`.
const BANDS = [
  { low: "min", high: "max", name: "least to greatest", color: BLUE + "24", key: BLUE + "24" },
  { low: "p1", high: "p99", name: "1% to 99%", color: BLUE + "38", key: BLUE + "54" },
  { low: "p10", high: "p90", name: "10% to 90%", color: BLUE + "5c", key: BLUE + "92" },
];
// Beyond this, the arithmetic of an axis overflows.
const LARGEST = 1e300;

function padded(low, high, part) {
  const [from, to] = [low, high].map((end) => Math.max(-LARGEST, Math.min(LARGEST, end)));
  const margin = Math.max((to - from) * part, Math.abs(to) * 1e-12, 1e-300);
  const room = from === to ? Math.max(1, Math.abs(to) / 50) : margin;
  return [from - room, to + room];
}

/** The steps from one time to another, at the finest level that leaves each two pixels. */
function visibleSteps(stream, from, to, pixels) {
  const within = (level) => level.filter(([start, end]) => end >= from && start <= to);
  const level = stream.levels.findIndex((all) => all === stream.levels.at(-1) || within(all).length <= pixels / 2);
  return [level, within(stream.levels[level]).map(stepOf)];
}

function paintSpan(plot, start, end, top, bottom, least = 1) {
  const [left, right] = [start, end].map((x) => Math.round(plot.valToPos(x, "x", true)));
  plot.ctx.fillRect(left, top, Math.max(right - left, least * devicePixelRatio), bottom - top);
}

// Over the steps, since one of those may hold windows from both sides of a gap.
function paintMarks(plot, stream) {
  const { ctx, bbox: { top, height } } = plot;
  // The steps beside a long gap may be thinner than a pixel, and must stay in sight.
  const margin = 2 * (plot.posToVal(1, "x") - plot.posToVal(0, "x"));
  for (const { key, color } of MARKS) {
    for (const [start, end] of stream[key]) {
      if (key !== "partial" && end - start > 3 * margin) {
        ctx.fillStyle = theme("card");
        paintSpan(plot, start + margin, end - margin, top, top + height);
      }
      ctx.fillStyle = color + "2e";
      paintSpan(plot, start, end, top, top + height, 0);
      ctx.fillStyle = color;
      paintSpan(plot, start, end, top + height - 6 * devicePixelRatio, top + height, 2);
    }
  }
  ctx.fillStyle = ALARM;
  for (const { time } of stream.alarms) {
    paintSpan(plot, time, time, top, top + height, 1.5);
  }
}

const heightOf = (plot, value) =>
  Math.max(-1e4, Math.min(1e4, plot.valToPos(Math.max(-LARGEST, Math.min(LARGEST, value)), "y", true)));

// Each step reaches to the next, unless there is room for another between them.
const endOf = (step, next) => (next && next.start - step.end <= (step.end - step.start) / 2 ? next.start : step.end);

function paintLine(plot, steps, valueAt, color) {
  const { ctx } = plot;
  ctx.beginPath();
  let reached = null;
  steps.forEach((step, i) => {
    if (valueAt(step) != null) {
      const end = endOf(step, steps[i + 1]);
      const [left, right] = [step.start, end].map((x) => plot.valToPos(x, "x", true));
      const y = heightOf(plot, valueAt(step));
      ctx[reached === step.start ? "lineTo" : "moveTo"](left, y);
      ctx.lineTo(Math.max(right, left + devicePixelRatio), y);
      reached = end;
    }
  });
  Object.assign(ctx, { strokeStyle: color, lineWidth: 1.5 * devicePixelRatio, lineJoin: "round" }).stroke();
}

function paintBands(plot, steps) {
  for (const { low, high, color } of BANDS) {
    plot.ctx.fillStyle = color;
    steps.forEach((step, i) => {
      const bottom = step[low] ?? step.median;
      if (step[high] != null && bottom != null) {
        const top = heightOf(plot, step[high]);
        paintSpan(plot, step.start, endOf(step, steps[i + 1]), top, Math.max(top + 1, heightOf(plot, bottom)));
      }
    });
  }
}

// A triangle at the highest and the lowest event in view, and at the edge for each that is beyond it.
function paintExtremes(plot, stream, steps) {
  const { ctx, bbox } = plot;
  const size = 5 * devicePixelRatio;
  Object.assign(ctx, { fillStyle: theme("ink"), font: FONT.replace("12", 12 * devicePixelRatio), textBaseline: "middle" });
  for (const [key, sign] of [["max", 1], ["min", -1]]) {
    const known = steps.filter((step) => step[key] != null);
    const most = known.reduce((best, step) => (sign * step[key] > sign * best[key] ? step : best), known[0]);
    const beyond = known.filter((step) => step !== most && sign * step[key] > sign * plot.scales.y[key]);
    for (const step of most ? [...beyond, most] : []) {
      const at = stream.timed ? step[key + "At"] : null;
      const x = plot.valToPos(at >= step.start && at <= step.end ? at : (step.start + step.end) / 2, "x", true);
      const y = Math.max(bbox.top + 1.4 * size, Math.min(bbox.top + bbox.height - 2.6 * size, heightOf(plot, step[key]) - sign * size));
      const side = step === most ? size : size * 0.6;
      ctx.beginPath();
      [[0, -sign], [1, sign], [-1, sign]].forEach(([dx, dy]) => ctx.lineTo(x + dx * side, y + dy * side * 0.8));
      ctx.fill();
      if (step === most) {
        const text = valueOf(stream, step[key]) + (at == null ? "" : " at " + second(at));
        const width = ctx.measureText(text).width;
        const left = Math.max(bbox.left, x + 2 * size + width < bbox.left + bbox.width ? x + 2 * size : x - 2 * size - width);
        ctx.fillStyle = theme("card");
        ctx.fillRect(left - size / 2, y - 1.5 * size, width + size, 3 * size);
        Object.assign(ctx, { textAlign: "left", fillStyle: theme("ink") });
        ctx.fillText(text, left, y);
      }
    }
  }
}

/** A chart of the steps of one series or several. `paint` and `range` get a list of steps for each. */
function timeChart(shown, section, { height, label, format, range, paint, describe }) {
  const [{ zoom, timed, axis: kind }] = shown;
  const holder = element("div", "plot");
  holder.setAttribute("role", "group");
  holder.setAttribute("aria-label", section.querySelector("h3").textContent + (shown.length > 1 ? "" : ": " + shown[0].title));
  const readout = element("p", "note readout");
  readout.setAttribute("aria-live", "polite");
  section.append(holder, readout);
  let chosen = shown.map(() => [0, []]);
  const lists = () => chosen.map(([, steps]) => steps);
  const stepsAt = (x) => lists().map((steps) => steps.findLast((s, i) => s.start <= x && x <= endOf(s, steps[i + 1])));
  const showStep = (plot) => {
    const found = plot.cursor.left >= 0 ? stepsAt(plot.posToVal(plot.cursor.left, "x")) : null;
    const step = found?.find(Boolean);
    const pooled = lists().flat().some((s) => s.windows > 1);
    const finer = chosen.some(([level]) => level > 0) ? "Zoom in for finer ones." : "For finer ones, plot less with --from and --to.";
    readout.textContent = step ? `${counted(step.windows, "window")}, ${period(shown[0], step)}: ${describe(...found)}`
      : found ? "No window." : pooled ? "Steps pool several windows. " + finer : "Each step is one window.";
  };
  const draw = (plot) => {
    const { ctx, bbox } = plot;
    ctx.save();
    ctx.beginPath();
    ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    ctx.clip();
    paint(plot, ...lists());
    ctx.restore();
    showStep(plot);
  };
  const chooseSteps = (plot, from, to) => {
    chosen = shown.map((stream) => visibleSteps(stream, from, to, holder.clientWidth - 60));
    return [from, to];
  };
  const open = (x) => {
    const at = stepsAt(x).findIndex(Boolean);
    const step = stepsAt(x)[at];
    if (step && step.windows > 1 && chosen[at][0] > 0) {
      zoom.go(2 * step.start - step.end, 2 * step.end - step.start);
    } else if (step) {
      openWindow(shown[at], step);
    }
  };
  const x = timed
    ? { ...axis({ time: true, label: AXES[kind] }, false), values: TIME_LABELS, size: 40 }
    : axis({ label: AXES.number, format: (n) => (Number.isInteger(n) ? whole(n) : "") }, false);
  const options = {
    height,
    cursor: { sync: { key: clockOf(shown[0]) } },
    scales: { x: { time: timed, range: chooseSteps }, y: { range: () => range(...lists()) } },
    axes: [x, axis({ label, format }, true)],
    series: [{}, { paths: () => null, points: { show: false } }],
    hooks: { setCursor: [showStep], draw: [draw] },
  };
  const stops = () => lists().flat().map((step) => (step.start + step.end) / 2).sort((a, b) => a - b);
  zoomablePlot(section.id, holder, options, [zoom.full, [0, 0]], zoom, { open, stops });
}

const boundsOf = (steps, lows, highs) => [
  Math.min(...steps.map((step) => lows.map((key) => step[key]).find((v) => v != null) ?? Infinity)),
  Math.max(...steps.map((step) => highs.map((key) => step[key]).find((v) => v != null) ?? -Infinity)),
];
const key = (color, shape, name) => element("span", "", mark(color, shape), name);
const markKeys = (stream) => [
  ...MARKS.filter((m) => stream[m.key].length > 0).map((m) => key(m.color, "area", m.name)),
  ...(stream.alarms.length > 0 ? [key(ALARM, "line", "alarm")] : []),
];
const levelText = (stream, step, level) => quantileText(stream, { value: step[level], exact: isExact(step, level) });

function basisOf(stream) {
  return {
    census: "Counted over every event.",
    fitted: "Counted over every event, in the wider bins of fitted results.",
    sample: `Estimated from samples${stream.weighted ? ", by weight" : ""}; the extremes are exact.`,
    summary: "Summaries hold a few quantiles and none below the median, so what pools them is an estimate.",
  }[stream.basis] ?? "The windows hold no quantiles.";
}

function showValues(stream) {
  const section = panel(stream, "-values", "Values over time", "wide");
  // One spike must not flatten all the rest.
  const fits = (steps) => {
    const [all, most] = [boundsOf(steps, ["min"], ["max"]), boundsOf(steps, ["p10", "median", "min"], ["p90", "max"])];
    const reach = (most[1] - most[0]) / 5;
    const near = [Math.max(all[0], most[0] - reach), Math.min(all[1], most[1] + reach)];
    return { all, near: reach > 0 ? near : all };
  };
  const { all, near } = fits(stream.steps);
  const toggle = element("button", "", "Fit the extremes");
  let fitsAll = all[1] - all[0] <= 1.5 * (near[1] - near[0]);
  toggle.hidden = fitsAll;
  toggle.setAttribute("aria-pressed", false);
  toggle.addEventListener("click", () => {
    toggle.setAttribute("aria-pressed", (fitsAll = !fitsAll));
    const plot = plots.get(section.id);
    plot.setScale("x", { min: plot.scales.x.min, max: plot.scales.x.max });
  });
  section.append(element("div", "tools", element("p", "note", basisOf(stream)), toggle));
  const bands = BANDS.map((band) =>
    key(band.key, "area", stream.whole[band.low] == null ? band.name.replace(/^\S+/, "median") : band.name));
  section.append(element("div", "keys", key(theme("ink"), "line", "median"), ...bands.reverse(), ...markKeys(stream)));
  const at = (time) => (time == null ? "" : " at " + moment(time));
  timeChart([stream], section, {
    height: 320,
    label: stream.unit?.slice(0, 40) ?? "value",
    format: reading,
    range: (steps) => {
      const [low, high] = fits(steps)[fitsAll ? "all" : "near"];
      return low <= high ? padded(low, high, 0.1) : [0, 1];
    },
    paint: (plot, steps) => {
      paintBands(plot, steps);
      paintLine(plot, steps, (step) => step.median, theme("ink"));
      paintMarks(plot, stream);
      paintExtremes(plot, stream, steps);
    },
    describe: (step) =>
      [
        counted(step.seen, "event"),
        step.min != null && `least ${exactly(step.min)}${at(step.minAt)}`,
        ...[["p1", "1%"], ["p10", "10%"], ["median", "median"], ["p90", "90%"], ["p99", "99%"]].map(
          ([level, name]) => step[level] != null && `${name} ${levelText(stream, step, level)}`),
        step.max != null && `greatest ${exactly(step.max)}${at(step.maxAt)}`,
      ].filter(Boolean).join(" · "),
  });
}

function showRate(stream) {
  const paced = stream.timed && stream.whole.seconds > 0;
  const section = panel(stream, "-rate", paced ? "Events a second" : "Events in a window");
  const rate = (step) => (!paced ? step.seen / step.windows : step.seconds > 0 ? step.seen / step.seconds : null);
  section.append(element("div", "keys", ...markKeys(stream)));
  timeChart([stream], section, {
    height: 250,
    label: "events",
    format: compact,
    range: (steps) => [0, 1.1 * Math.max(0, ...steps.map(rate)) || 1],
    paint: (plot, steps) => {
      paintLine(plot, steps, rate, BLUE);
      paintMarks(plot, stream);
    },
    describe: (step) => counted(step.seen, "event") + (paced ? `, ${figures(rate(step))} a second` : ""),
  });
}

/** The medians of series that share a unit, or else a name, laid over each other. */
function showOverlay(group, number) {
  const title = "Medians together" + (group[0].unit ? ", in " + group[0].unit : "");
  const section = element("section", "", element("h3", "", title));
  section.id = "overlay" + number;
  document.getElementById("overlays").append(section);
  const colorOf = (stream) => COLORS[group.indexOf(stream) % COLORS.length];
  const picked = new Set(group.slice(0, 4));
  const choices = element("nav", "", ...group.map((stream) => {
    const choice = button([mark(colorOf(stream), "line"), stream.title], () => {
      if (!picked.has(stream)) {
        picked.add(stream);
      } else if (picked.size > 1) {
        picked.delete(stream);
      }
      choice.setAttribute("aria-pressed", picked.has(stream));
      draw();
    });
    choice.setAttribute("aria-pressed", picked.has(stream));
    return choice;
  }));
  section.append(choices);
  const draw = () => {
    const shown = group.filter((stream) => picked.has(stream));
    dropPlot(section.id);
    section.querySelectorAll(".plot, .readout").forEach((old) => old.remove());
    timeChart(shown, section, {
      height: 280,
      label: group[0].unit?.slice(0, 40) ?? "value",
      format: reading,
      range: (...lists) => {
        const [low, high] = boundsOf(lists.flat(), ["median"], ["median"]);
        return low <= high ? padded(low, high, 0.1) : [0, 1];
      },
      paint: (plot, ...lists) => lists.forEach((steps, i) => paintLine(plot, steps, (step) => step.median, colorOf(shown[i]))),
      describe: (...steps) => shown.map((stream, i) => `${stream.title} ${steps[i] ? levelText(stream, steps[i], "median") : "–"}`).join(" · "),
    });
  };
  draw();
}
