
// The page: a table of all series, and the charts of each, drawn when it comes into view.

const page = JSON.parse(document.getElementById("data").textContent);
const BLUE = "#3b7ddd";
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
const AXES = { utc: "time (UTC)", local: "time", clock_unset: "time, by a clock that may not be set", number: "window" };
const FIELDS = { src: "sources", dst: "destinations", host: "hosts", port: "ports", src_port: "source ports", dst_port: "destination ports", proto: "protocols", flow: "flows", value: "values" };
const DRAWN_AT_ONCE = 6;
// Beyond this, the arithmetic of an axis overflows.
const LARGEST = 1e300;

const stepOf = ([start, end, windows, seconds, seen, min, minAt, max, maxAt, p1, p10, median, p90, p99]) =>
  ({ start, end, windows, seconds, seen, min, minAt, max, maxAt, p1, p10, median, p90, p99 });
const streams = page.series.map((stream, i) => ({
  ...stream,
  id: "s" + i,
  title: stream.name.join(" · "),
  whole: stepOf(stream.whole),
  timed: stream.axis !== "number",
}));

const tenths = formatter({ style: "percent", minimumFractionDigits: 1, maximumFractionDigits: 1 });
const moment = (seconds) =>
  new Date(Math.floor(seconds * 1000)).toISOString().replace("T", " ").replace(/(\.000)?Z/, "");
const second = (seconds) => moment(Math.floor(seconds));
const valueOf = (stream, value) => reading(value) + (value != null && stream.unit ? " " + stream.unit : "");
const period = (stream, { start, end }) =>
  stream.timed ? `${second(start)} to ${second(end)}`
    : end - start > 1 ? `${whole(start + 0.5)} to ${whole(end - 0.5)}` : "number " + whole(start + 0.5);

function duration(seconds) {
  const [size, name] = [[86400, "d"], [3600, "h"], [60, "min"]].find(([unit]) => seconds >= unit) ?? [1, "s"];
  return figures(seconds / size) + " " + name;
}

// An estimate has no more digits than tell it apart within the range of all values.
function estimate(stream, value) {
  const digits = Math.ceil(Math.log10(Math.abs(value) / (stream.whole.max - stream.whole.min))) + 4;
  const rounds = value && Number.isFinite(digits) && !stream.bins.some(([least, most]) => least === value || most === value);
  return rounds ? Number(value.toPrecision(Math.max(4, Math.min(15, digits)))) : value;
}

function padded(low, high, part) {
  const [from, to] = [low, high].map((end) => Math.max(-LARGEST, Math.min(LARGEST, end)));
  const margin = Math.max((to - from) * part, Math.abs(to) * 1e-12, 1e-300);
  const room = from === to ? Math.max(1, Math.abs(to) / 50) : margin;
  return [from - room, to + room];
}

function panel(stream, key, title, className = "") {
  const made = element("section", className, element("h3", "", title));
  made.id = stream.id + key;
  document.getElementById(stream.id).append(made);
  return made;
}

function table(section, className, columns, rows) {
  const made = element("table", className);
  made.id = section.id + "-table";
  section.append(element("div", "scroll", made));
  fillTable(made.id, columns, rows);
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
  const { top, height } = plot.bbox;
  for (const { key, color } of MARKS) {
    for (const [start, end] of stream[key]) {
      if (key !== "partial" && plot.valToPos(end, "x") - plot.valToPos(start, "x") >= 2) {
        plot.ctx.fillStyle = theme("card");
        paintSpan(plot, start, end, top, top + height);
      }
      plot.ctx.fillStyle = color + "2e";
      paintSpan(plot, start, end, top, top + height, 0);
      plot.ctx.fillStyle = color;
      paintSpan(plot, start, end, top + height - 6 * devicePixelRatio, top + height, 2);
    }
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

/** A chart of steps. Those of one series zoom together. */
function timeChart(stream, section, { height, label, format, range, paint, describe }) {
  const holder = element("div", "plot");
  holder.setAttribute("role", "img");
  holder.setAttribute("aria-label", section.firstElementChild.textContent + ": " + stream.title);
  const readout = element("p", "note readout");
  section.append(holder, readout);
  const { start, end } = stream.whole;
  const ends = end > start ? [start, end] : [start - 1, end + 1];
  let [level, steps] = [0, []];
  const showStep = (plot) => {
    const x = plot.cursor.left >= 0 ? plot.posToVal(plot.cursor.left, "x") : null;
    const step = x == null ? null : steps.findLast((s, i) => s.start <= x && x <= endOf(s, steps[i + 1]));
    const pooled = steps.some((s) => s.windows > 1);
    const finer = level > 0 ? "Zoom in for finer ones." : "For finer ones, plot less with --from and --to.";
    readout.textContent = step ? `${counted(step.windows, "window")}, ${period(stream, step)}: ${describe(step)}`
      : x != null ? "No window." : pooled ? "Steps pool several windows. " + finer : "Each step is one window.";
  };
  const draw = (plot) => {
    const { ctx, bbox } = plot;
    ctx.save();
    ctx.beginPath();
    ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    ctx.clip();
    paint(plot, steps);
    ctx.restore();
    showStep(plot);
  };
  const x = stream.timed
    ? { ...axis({ time: true, label: AXES[stream.axis] }, false), values: TIME_LABELS, size: 40 }
    : axis({ label: AXES.number, format: (n) => (Number.isInteger(n) ? whole(n) : "") }, false);
  const chooseSteps = (plot, from, to) => {
    [level, steps] = visibleSteps(stream, from, to, holder.clientWidth - 60);
    return [from, to];
  };
  const options = {
    width: holder.clientWidth,
    height,
    padding: [8, 18, 0, 0],
    legend: { show: false },
    cursor: { y: false, points: { show: false }, sync: { key: stream.id } },
    tzDate: (seconds) => uPlot.tzDate(new Date(seconds * 1000), "Etc/UTC"),
    scales: { x: { time: stream.timed, range: chooseSteps }, y: { range: () => range(steps) } },
    axes: [x, axis({ label, format }, true)],
    series: [{}, { paths: () => null, points: { show: false } }],
    hooks: { setCursor: [showStep], draw: [draw] },
  };
  plots.set(section.id, new uPlot(options, [ends, [0, 0]], holder));
}

const boundsOf = (steps, lows, highs) => [
  Math.min(...steps.map((step) => lows.map((key) => step[key]).find((v) => v != null) ?? Infinity)),
  Math.max(...steps.map((step) => highs.map((key) => step[key]).find((v) => v != null) ?? -Infinity)),
];
const key = (color, shape, name) => element("span", "", mark(color, shape), name);
const markKeys = (stream) => MARKS.filter((m) => stream[m.key].length > 0).map((m) => key(m.color, "area", m.name));

function basisOf(stream) {
  return {
    census: "Counted over every event.",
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
  const { all, near } = fits(stream.levels[0].map(stepOf));
  const button = element("button", "", "Fit the extremes");
  let fitsAll = all[1] - all[0] <= 1.5 * (near[1] - near[0]);
  button.hidden = fitsAll;
  button.setAttribute("aria-pressed", false);
  button.addEventListener("click", () => {
    button.setAttribute("aria-pressed", (fitsAll = !fitsAll));
    const plot = plots.get(section.id);
    plot.setScale("x", { min: plot.scales.x.min, max: plot.scales.x.max });
  });
  section.append(element("div", "tools", element("p", "note", basisOf(stream)), button));
  const bands = BANDS.map((band) =>
    key(band.key, "area", stream.whole[band.low] == null ? band.name.replace(/^\S+/, "median") : band.name));
  section.append(element("div", "keys", key(theme("ink"), "line", "median"), ...bands.reverse(), ...markKeys(stream)));
  const at = (time) => (time == null ? "" : " at " + moment(time));
  timeChart(stream, section, {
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
        step.min != null && `least ${reading(step.min)}${at(step.minAt)}`,
        ...[["p1", "1%"], ["p10", "10%"], ["median", "median"], ["p90", "90%"], ["p99", "99%"]].map(
          ([level, name]) => step[level] != null && `${name} ${reading(estimate(stream, step[level]))}`),
        step.max != null && `greatest ${reading(step.max)}${at(step.maxAt)}`,
      ].filter(Boolean).join(" · "),
  });
}

function showRate(stream) {
  const paced = stream.timed && stream.whole.seconds > 0;
  const section = panel(stream, "-rate", paced ? "Events a second" : "Events in a window");
  const rate = (step) => (!paced ? step.seen / step.windows : step.seconds > 0 ? step.seen / step.seconds : null);
  section.append(element("div", "keys", ...markKeys(stream)));
  timeChart(stream, section, {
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

/** Bars of one width. A sensor's readings lie on a grid, and each bar must hold as many of its points. */
function bars(bins, low, high) {
  const grid = Math.min(...bins.slice(1).map(([least], i) => least - bins[i][1]));
  const rough = (high - low) / 60;
  const onGrid = grid >= rough / 20 && Number.isFinite(grid);
  const width = onGrid ? grid * Math.max(1, Math.round(rough / grid)) : rough || Math.max(1, Math.abs(low) / 50);
  const slack = onGrid ? grid / 2 : 0;
  const first = onGrid ? low - ((low - bins[0][0]) % grid) - slack : low - width / 2;
  const all = bins.reduce((sum, bin) => sum + bin[2], 0);
  const below = (x) =>
    bins.reduce((sum, [least, most, count]) =>
      sum + count * (x > most + slack ? 1 : x <= least - slack ? 0 : (x - least + slack) / (most - least + 2 * slack)), 0) / all;
  const edges = Array.from({ length: Math.floor((high - first) / width) + 2 }, (_, i) => first + i * width);
  const rows = edges.map((edge, i) => [edge, i + 1 < edges.length ? below(edges[i + 1]) - below(edge) : 0]);
  return { rows, outside: below(first) + 1 - below(edges.at(-1)) };
}

function showDistribution(stream) {
  const { bins, whole: { p1, p99 } } = stream;
  const section = panel(stream, "-distribution", "Distribution");
  const all = bins.length ? [bins[0][0], bins.at(-1)[1]] : [];
  const reach = (p99 - (p1 ?? all[0])) / 5;
  const most = [Math.max(all[0], (p1 ?? all[0]) - reach), Math.min(all[1], p99 + reach)];
  const [low, high] = most[1] > most[0] && all[1] - all[0] > 1.5 * (most[1] - most[0]) ? most : all;
  const drawable = high - low < LARGEST && (high === low || high - low > Math.abs(high) * 1e-12 + 1 / LARGEST);
  const { rows, outside } = drawable ? bars(bins, low, high) : { rows: [] };
  chart(section.id, {
    note: basisOf(stream) + (outside > 1e-9 ? ` The bars leave out the ${share(Number(outside.toPrecision(2)))} that lie far off.` : ""),
    empty: "There is no distribution to draw.",
    x: { label: stream.unit?.slice(0, 40) ?? "value", format: reading },
    y: { label: "share", format: percent, tick: share, range: (plot, min, max) => [0, max * 1.08] },
    lines: [
      { rows: rows.map(([x]) => [x, 0]), stepped: true, hidden: true },
      { rows, stepped: true, color: BLUE, name: "share of the bar" },
    ],
    band: BLUE + "5c",
  });
}

function showExtremes(stream, side, title) {
  const when = ({ time, timed }) =>
    timed ? moment(time) : stream.timed ? "in the window from " + second(time) : "in window " + whole(time + 0.5);
  const columns = [
    ["Value", (event) => valueOf(stream, event.value)],
    [stream.axis === "utc" ? "Time (UTC)" : "Time", when],
    stream[side].some((event) => event.flow) && ["Packet", (event) => event.flow ?? ""],
  ];
  table(panel(stream, "-" + side, title), "events", columns.filter(Boolean), stream[side]);
}

function showGaps(stream) {
  const spans = MARKS.flatMap(({ key, name, color }) => stream[key].map(([start, end]) => ({ name, color, start, end })));
  const longest = spans.sort((a, b) => b.end - b.start - (a.end - a.start)).slice(0, 10).sort((a, b) => a.start - b.start);
  if (spans.length > 0) {
    const title = "Gaps and partial windows" + (spans.length > longest.length ? ": the ten longest" : "");
    table(panel(stream, "-gaps", title, "wide"), "", [
      ["", (span) => [mark(span.color, "area"), span.name]],
      ["When", (span) => period(stream, span)],
      ["Length", (span) => (stream.timed ? duration(span.end - span.start) : counted(span.end - span.start, "window"))],
    ], longest);
  }
}

const fieldName = (field) => (Object.hasOwn(FIELDS, field) ? FIELDS[field] : field);
const wholeRange = ({ low, high }) => (low === high ? whole(low) : `${whole(low)} to ${whole(high)}`);

function showTalkers(stream, { field, talkers }, i) {
  const bytes = field.endsWith(":bytes");
  const title = `Top ${fieldName(field.replace(":bytes", ""))}${bytes ? " by bytes" : ""}`;
  const section = panel(stream, "-top" + i, title);
  const bounded = talkers[0].low != null;
  const full = Math.max(...talkers.map((talker) => talker.high ?? talker.estimate));
  const strip = (className, from, to) => {
    const made = element("span", className);
    Object.assign(made.style, { left: (100 * from) / full + "%", width: (100 * (to - from)) / full + "%" });
    return made;
  };
  const certain = talkers[0].amount != null;
  const sampled = bounded ? "All ranges from samples hold together, with 99% confidence." : "These windows give no range.";
  const doubt = certain ? "Every event was counted, so the ranges are certain." : sampled;
  section.append(element("p", "note", `Shares of ${bytes ? "the bytes" : stream.weighted ? "the weight" : "the events"}. ${doubt}`));
  const columns = [
    ["", (talker) => talker.key],
    ["Share", (talker) => tenths(talker.estimate)],
    certain && [bytes ? "Bytes" : "Events", (talker) => wholeRange(talker.amount)],
    bounded && !certain && ["Range", (talker) => `${tenths(talker.low)} to ${tenths(talker.high)}`],
    ["", (t) => element("span", "bar", strip("", 0, t.estimate), ...(bounded ? [strip("range", t.low, t.high)] : []))],
  ];
  table(section, "talkers", columns.filter(Boolean), talkers);
}

function factsOf(stream) {
  return [
    stream.timed && period(stream, stream.whole),
    counted(stream.whole.windows, "window"),
    counted(stream.whole.seen, "event"),
    ...Object.entries(stream.distinct).map(([field, count]) => `${wholeRange(count)} different ${fieldName(field)}`),
    stream.gap_count > 0 && `${counted(stream.gap_count, "gap")} of ${duration(stream.gap_seconds)} in all`,
    stream.gap_count > stream.gaps.length && `the longest ${whole(stream.gaps.length)} are marked`,
    stream.empty_windows > 0 && counted(stream.empty_windows, "empty window"),
    stream.partial_windows > 0 && counted(stream.partial_windows, "partial window"),
    stream.skipped > 0 && whole(stream.skipped) + " skipped",
    stream.dropped > 0 && whole(stream.dropped) + " dropped",
    stream.axis === "clock_unset" && "before the clock was set",
  ].filter(Boolean).join(" · ");
}

function show(stream) {
  const article = document.getElementById(stream.id);
  for (const section of article.querySelectorAll("section")) {
    plots.get(section.id)?.destroy();
    plots.delete(section.id);
    section.remove();
  }
  const numeric = stream.whole.min != null;
  if (numeric) {
    showValues(stream);
  }
  stream.top.forEach((top, i) => showTalkers(stream, top, i));
  showDistribution(stream);
  showRate(stream);
  if (numeric) {
    showExtremes(stream, "highest", "Highest events");
    showExtremes(stream, "lowest", "Lowest events");
  }
  showGaps(stream);
  stream.shown = true;
}

function showStreams() {
  const title = streams.length === 1 ? streams[0].title : streams.length + " series";
  document.title = "Thimble plot: " + title;
  document.getElementById("title").textContent = title;
  document.getElementById("facts").textContent =
    page.left_out > 0 ? `The page is full, and lacks ${counted(page.left_out, "window")} of other series.` : "";
  const link = (stream) => {
    const made = element("button", "", stream.title);
    made.addEventListener("click", () => document.getElementById(stream.id).scrollIntoView());
    return made;
  };
  fillTable("streams", [
    ["Series", link],
    ["Windows", (s) => whole(s.whole.windows)],
    ["Events", (s) => whole(s.whole.seen)],
    ["Least", (s) => valueOf(s, s.whole.min)],
    ["Median", (s) => valueOf(s, estimate(s, s.whole.median))],
    ["Mean", (s) => valueOf(s, estimate(s, s.mean))],
    ["99%", (s) => valueOf(s, estimate(s, s.whole.p99))],
    ["Greatest", (s) => valueOf(s, s.whole.max)],
    ["Gaps", (s) => whole(s.gap_count)],
    ["Partial", (s) => whole(s.partial_windows)],
  ], streams);
}

showStreams();
for (const stream of streams) {
  const heading = element("header", "wide", element("h2", "", stream.title), element("p", "", factsOf(stream)));
  const article = element("article", "", heading);
  article.id = stream.id;
  document.querySelector("main").append(article);
  const comesNear = (entries) => entries.some((entry) => entry.isIntersecting) && !stream.shown && show(stream);
  new IntersectionObserver(comesNear, { rootMargin: "600px" }).observe(article);
}
streams.slice(0, DRAWN_AT_ONCE).forEach(show);
addEventListener("beforeprint", () => streams.filter((stream) => !stream.shown).forEach(show));
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => streams.filter((s) => s.shown).forEach(show));
