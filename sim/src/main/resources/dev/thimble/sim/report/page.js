
// The page: its tables, its five charts, and the choice of the sampler that they show.

const report = JSON.parse(document.getElementById("data").textContent);
const results = report.results;
const COLORS = ["#2a6fdb", "#e07b00", "#1a9c6b", "#c7448f", "#7c5cd6", "#b39500", "#159bb5", "#d94a3d", "#8a6240", "#6b9a1f"];
const colorOf = (result) => COLORS[results.indexOf(result) % COLORS.length];
const pick = (rows, column) => rows.map((row) => [row[0], row[column]]);
let chosen = results[0];

function coverage(result) {
  if (result.coverage == null) {
    return "–";
  }
  const text = percent(result.coverage);
  return result.flagged ? element("span", "bad", text + " too low") : element("span", "good", text);
}

function showSummary() {
  const first = results[0];
  const alike = (key) => results.every((result) => result[key] === first[key]);
  document.title = "Thimble replay: " + report.trace;
  document.getElementById("title").textContent = report.trace;
  document.getElementById("facts").textContent = [
    alike("column") && first.column,
    alike("seen") && counted(first.seen, "event"),
    alike("windows") && first.windows > 1 && counted(first.windows, "window"),
    counted(first.trials, "trial"),
    "seed " + report.seed,
  ].filter(Boolean).join(" · ");
  const columns = [
    [first.stream == null ? "Sampler" : "Stream", (r) => [mark(colorOf(r)), r.label]],
    ["Size", (r) => whole(r.size)],
    ["Coverage", coverage],
    ["Bound", (r) => percent(r.rank_error)],
    ["Mean error", (r) => percent(r.mean_error)],
    ["Worst error", (r) => percent(r.max_error)],
    ["Random bits", (r) => whole(r.random_bits)],
    ["State bits", (r) => whole(r.state_bits)],
    first.target_error && ["Size for " + share(first.target_error), (r) => whole(r.recommended_size)],
    results.some((r) => r.truth !== "all events") && ["A sample of", (r) => r.truth],
  ];
  fillTable("summary", columns.filter(Boolean), results);
  const promise = alike("confidence") ? share(first.confidence) : "the confidence";
  document.getElementById("summary-note").textContent =
    "An error is how far a sample's worst quantile is off, in rank. Coverage is the share of samples " +
    `within the bound; it turns red when it is further below ${promise} than chance explains. ` +
    "Bits are for one window.";
}

function showAnswers() {
  const quantiles = Object.entries(chosen.quantiles).map(([q, of]) => [
    "Quantile " + q, exactly(of.true), figures(of.mean_value_error), figures(of.max_value_error),
    percent(of.mean_rank_error), percent(of.max_rank_error),
  ]);
  const fractions = Object.entries(chosen.fractions).map(([query, of]) => [
    query, percent(of.true), percent(of.mean_error), percent(of.max_error), [], [],
  ]);
  const headings = ["", "True", "Mean error", "Worst error", "Mean, in rank", "Worst, in rank"];
  const title = document.getElementById("answers-title");
  title.textContent = `The answers of ${chosen.label}, for ${chosen.truth}`;
  title.parentElement.style.display = quantiles.length + fractions.length ? "" : "none";
  fillTable("answers", headings.map((h, i) => [h, (row) => row[i]]), [...quantiles, ...fractions]);
}

function drawPoints(plot) {
  const { ctx, bbox } = plot;
  const radius = (chosen.points.length > 400 ? 1.6 : 2.4) * devicePixelRatio;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left - radius, bbox.top, bbox.width + 2 * radius, bbox.height);
  ctx.clip();
  ctx.fillStyle = colorOf(chosen) + "cc";
  for (const [x, y] of chosen.points) {
    ctx.beginPath();
    ctx.arc(plot.valToPos(x, "x", true), plot.valToPos(y, "y", true), radius, 0, 2 * Math.PI);
    ctx.fill();
  }
  ctx.restore();
}

function showTrace() {
  const { envelope, points, stride } = chosen;
  const kept = stride > 1 ? `One in ${whole(stride)} of the events` : "The events";
  const time = {
    time: true,
    label: chosen.zoned ? "time (UTC)" : "time",
    format: (seconds) => new Date(seconds * 1000).toISOString().slice(0, 19).replace("T", " "),
    axis: { values: TIME_LABELS, size: 40 },
  };
  chart("trace", {
    note: points.length
      ? `${kept} that ${chosen.label} kept in the first trial, over the range of all values.`
      : `The sample of ${chosen.label} has no events to mark.`,
    empty: "The trace has no events.",
    x: chosen.timed ? time : { label: "event", format: whole, tick: (n) => (Number.isInteger(n) ? whole(n) : "") },
    y: { label: chosen.column, format: reading },
    lines: [
      { rows: pick(envelope, 1), color: theme("range"), width: 1 },
      { rows: pick(envelope, 3), color: theme("range"), width: 1 },
      { rows: pick(envelope, 2), color: theme("muted"), width: 1, name: "mean" },
    ],
    band: theme("range"),
    keys: [
      { name: "least to greatest", color: theme("range"), shape: "area" },
      ...(points.length ? [{ name: "sampled", color: colorOf(chosen) }] : []),
    ],
    draw: drawPoints,
  });
}

function showDistribution() {
  const { true_curve: truth, sampled_curve: sampled, band } = chosen;
  const ends = truth.length ? [truth[0][0], truth.at(-1)[0]] : [];
  const margin = (ends[1] / 50 - ends[0] / 50) || Math.max(1, Math.abs(ends[0]) / 50);
  const places = new Set([ends[0] - margin, ...[...truth, ...sampled].map(([x]) => x), ends[1] + margin]);
  const xs = truth.length ? [...places].sort((a, b) => a - b) : [];
  const steps = (curve, shift = 0) =>
    curve.length === 0 ? [] : xs.map((x) => {
      const below = curve.findLast(([value]) => value <= x)?.[1] ?? 0;
      return [x, Math.max(0, Math.min(1, below + shift))];
    });
  const color = colorOf(chosen);
  const banded = band > 0 && xs.length > 0;
  const edges = banded ? [-band, band] : [];
  const where = chosen.windows > 1 ? "in the largest window of the first trial" : "in the first trial";
  const promise = banded ? ` The truth stays inside the band in ${share(chosen.confidence)} of samples or more.` : "";
  chart("distribution", {
    note: `The share of ${chosen.truth} at or below each value, ${where}.${promise}`,
    empty: "There are no numbers to put in order.",
    x: { label: chosen.column, format: reading },
    y: { label: "share", format: share, range: [-0.02, 1.02] },
    lines: [
      ...edges.map((shift) => ({ rows: steps(sampled, shift), stepped: true, hidden: true })),
      { rows: steps(truth), stepped: true, color: theme("ink"), name: "true" },
      { rows: steps(sampled), stepped: true, color, name: "sampled" },
    ],
    band: banded && color + "33",
    keys: banded ? [{ name: "±" + percent(band), color: color + "33", shape: "area" }] : [],
  });
}

const lineForEach = (key, column) =>
  results.map((result) => ({
    rows: pick(result[key], column),
    name: result.label,
    color: colorOf(result),
    width: result === chosen ? 2.5 : 1.25,
    dots: result === chosen,
  }));
const reference = (rows, name, color = theme("ink")) => ({ rows, name, color, dashed: true, width: 1.25 });

function showErrors() {
  const target = chosen.target_error;
  chart("errors", {
    note: `The error in rank that ${share(chosen.confidence)} of the samples stayed within, on this trace. ` +
      "The bound holds on any trace.",
    empty: "There is no error to draw: every sample is exact.",
    x: { label: "size", format: whole, tick: compact, log: true },
    y: { label: "error", format: percent, tick: share, log: true },
    lines: [
      ...lineForEach("errors", 1),
      reference(chosen.rank_error == null ? [] : pick(chosen.errors, 2), "bound"),
      reference(chosen.errors.map(([size]) => [size, target]), "target", theme("bad")),
    ],
  });
}

function showCosts(id, column, note) {
  chart(id, {
    note,
    empty: "There are no bits to draw.",
    x: { label: "events in a window", format: whole, tick: compact, log: true },
    y: { label: "bits", format: whole, tick: compact, log: true },
    lines: [
      ...lineForEach("costs", column),
      reference(pick(chosen.costs, column + 1), "floor for " + chosen.label),
    ],
  });
}

function showCharts() {
  showTrace();
  showDistribution();
  showErrors();
  showCosts("random", 1, "The floor is log₂ of the number of possible samples.");
  showCosts("state", 3, "With positions packed to the window. The floor is the size of the answer itself.");
  showAnswers();
}

function showChoices() {
  const buttons = results.map((result) => element("button", "", mark(colorOf(result)), result.label));
  const press = () => buttons.forEach((b, i) => b.setAttribute("aria-pressed", results[i] === chosen));
  buttons.forEach((button, i) =>
    button.addEventListener("click", () => {
      chosen = results[i];
      press();
      showCharts();
    }));
  press();
  document.getElementById("choices").append(...(results.length > 1 ? buttons : []));
}

showSummary();
showChoices();
showCharts();
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", showCharts);
