
// The page: its tables, its five charts, and the choice of the sampler that they show.

const report = JSON.parse(document.getElementById("data").textContent);
const results = report.results;
const colorOf = (result) => COLORS[results.indexOf(result) % COLORS.length];
const pick = (rows, column) => rows.map((row) => [row[0], row[column]]);
const timeText = (seconds) => new Date(seconds * 1000).toISOString().slice(0, 19).replace("T", " ");
const valueName = (result) => result.column + (result.unit ? ` (${result.unit})` : "");
let chosen = results[0];

function coverage(result) {
  if (result.coverage == null) {
    return "–";
  }
  const text = percent(result.coverage);
  return result.flagged ? element("span", "bad", text + " too low") : element("span", "good", text);
}

function showAdvice() {
  const section = document.getElementById("advice");
  section.hidden = report.advice.length === 0;
  for (const { plan, error, size, memory_bytes: memory, bytes } of report.advice) {
    section.append(
      element("h2", "", `Use size ${whole(size)}` + (report.advice.length > 1 ? " for " + plan : "")),
      element("p", "", `On this trace it keeps every answer, and any later question, within ${share(error)} in rank or share. ` +
        `It takes ${whole(memory)} bytes of memory, with the census and all counts of every series.` +
        (bytes.length === 0 ? " For its bytes a day, give a --window and a trace with times." : "")),
      element("ul", "", ...bytes.map((line) => element("li", "", line))));
  }
}

function showSummary() {
  const first = results[0];
  const alike = (key) => results.every((result) => result[key] === first[key]);
  document.title = "Thimble replay: " + report.trace;
  document.getElementById("title").textContent = report.trace;
  document.getElementById("facts").textContent = [
    alike("column") && valueName(first),
    alike("seen") && counted(first.seen, "event"),
    alike("windows") && first.windows > 1 && counted(first.windows, "window"),
    counted(first.trials, "trial"),
    "seed " + report.seed,
    report.left_out > 0 && `${counted(report.left_out, "smaller result")} left out`,
  ].filter(Boolean).join(" · ");
  const columns = [
    [first.stream == null ? "Sampler" : "Stream", (r) => [mark(colorOf(r)), r.label]],
    ["Size tried", (r) => whole(r.size)],
    !alike("seen") && ["Events", (r) => whole(r.seen)],
    ["Worst answer", (r) => element("b", "", percent(r.max_answer_error))],
    ["Sample's bound", (r) => percent(r.rank_error)],
    ["Coverage", coverage],
    ["Mean error", (r) => percent(r.mean_error)],
    ["Worst error", (r) => percent(r.max_error)],
    ["Random bits", (r) => whole(r.random_bits)],
    results.some((r) => r.truth !== "all events") && ["A sample of", (r) => r.truth],
  ];
  fillTable("summary", columns.filter(Boolean), results);
  const promise = alike("confidence") ? share(first.confidence) : "the confidence";
  document.getElementById("summary-note").textContent =
    "Errors here are in rank or share. Answers are what a device publishes, with the census. The rest is " +
    "for the sample alone, at its worst quantile. Coverage is the share of samples " +
    `within the bound; it turns red when it is further below ${promise} than chance explains. ` +
    "Bits are for one window.";
}

function trustIn({ basis, low, high }, format) {
  const range = low == null ? `${percent(chosen.rank_error)} in rank` : `${format(low)} to ${format(high)}`;
  return {
    exact: element("span", "good", "exact"),
    certain: [range + ", ", element("span", "good", "certain")],
    confidence: `${range}, ${share(chosen.confidence)} sure`,
    unbounded: "not bounded",
  }[basis] ?? "–";
}

function showCounted() {
  const { extremes, mean, stddev, sum, zoned } = chosen;
  const extreme = (name, [, value, time]) =>
    `${name} ${exactly(value)}` + (time == null ? "" : ` at ${timeText(time)}${zoned ? " UTC" : ""}`);
  const facts = [
    mean != null && "mean " + exactly(toDigits(mean, Math.min(15, Math.max(7, Math.ceil(Math.log10(Math.abs(mean) / stddev)) + 3 || 0)))),
    stddev != null && "stddev " + figures(stddev),
    sum != null && "sum " + reading(sum),
    chosen.min != null && extreme("lowest", extremes[0] ?? [0, chosen.min]),
    chosen.max != null && extreme("highest", extremes[extremes.length / 2] ?? [0, chosen.max]),
  ].filter(Boolean);
  document.getElementById("counted").textContent = facts.length ? "Exact, over every event: " + facts.join(" · ") : "";
}

function estimateOf({ basis, estimate, low, high }, truth) {
  const isWhole = [low, high, truth].every(Number.isInteger);
  return basis === "exact" || low == null ? exactly(estimate) : about(estimate, 10 * (high - low), isWhole);
}

function showAnswers() {
  const quantiles = Object.entries(chosen.quantiles).sort(([a], [b]) => a - b).map(([q, { answer, ...own }]) => [
    "Quantile " + q, exactly(own.true), estimateOf(answer, own.true),
    trustIn(answer, exactly), figures(answer.mean_value_error), figures(answer.max_value_error),
    figures(own.mean_value_error), figures(own.max_value_error),
  ]);
  const shareRow = (name, truth, answer) => [name, percent(truth), percent(answer.estimate), trustIn(answer, percent)];
  const shareErrors = (of) => [percent(of.mean_error), percent(of.max_error)];
  const fractions = Object.entries(chosen.fractions).map(([query, of]) =>
    [...shareRow(query, of.true, of.answer), ...shareErrors(of.answer), ...shareErrors(of)]);
  const talkers = Object.entries(chosen.top ?? {}).flatMap(([field, listed]) => [
    ["Top " + field, [], [], [], ...shareErrors(chosen.top_errors[field])],
    ...listed.map((talker) => shareRow(element("span", "talker", talker.key), talker.true, talker)),
  ]);
  const rows = [...quantiles, ...fractions, ...talkers];
  const headings = ["", "True", "Answer", "Is", "Mean error", "Worst error", "Sample's mean", "Sample's worst"];
  const title = document.getElementById("answers-title");
  title.textContent = `The answers of ${chosen.label}, for ${chosen.truth}`;
  title.parentElement.style.display = rows.length ? "" : "none";
  fillTable("answers", headings.map((h, i) => [h, (row) => row[i] ?? []]), rows);
  document.getElementById("answers-note").textContent =
    "The truth and the answer are for the whole trace. Errors are for each window: first the answer's, then " +
    "those of the sample alone." +
    (chosen.exact_bins ? ` With ${whole(chosen.exact_bins)} bins, every window's quantiles are exact.` : "");
  showCounted();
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
  ctx.save();
  ctx.strokeStyle = theme("bad");
  ctx.lineWidth = 1.5 * devicePixelRatio;
  for (const [x, y] of chosen.extremes.filter(([x]) => x >= plot.scales.x.min && x <= plot.scales.x.max)) {
    ctx.beginPath();
    ctx.arc(plot.valToPos(x, "x", true), plot.valToPos(y, "y", true), 5 * devicePixelRatio, 0, 2 * Math.PI);
    ctx.stroke();
  }
  ctx.restore();
}

function showTrace() {
  const { envelope, points, stride } = chosen;
  const kept = stride > 1 ? `One in ${whole(stride)} of the events` : "The events";
  const time = {
    time: true,
    label: chosen.zoned ? "time (UTC)" : "time",
    format: timeText,
    axis: { values: TIME_LABELS, size: 40 },
  };
  chart("trace", {
    note: points.length
      ? `${kept} that ${chosen.label} kept in the first trial, over the range of all values.`
      : `The sample of ${chosen.label} has no events to mark.`,
    empty: "The trace has no events.",
    x: chosen.timed ? time : { label: "event", format: whole, tick: (n) => (Number.isInteger(n) ? whole(n) : "") },
    y: { label: valueName(chosen), format: reading },
    lines: [
      { rows: pick(envelope, 1), color: theme("range"), width: 1 },
      { rows: pick(envelope, 3), color: theme("range"), width: 1 },
      { rows: pick(envelope, 2), color: theme("muted"), width: 1, name: "mean" },
    ],
    band: theme("range"),
    keys: [
      { name: "least to greatest", color: theme("range"), shape: "area" },
      ...(points.length ? [{ name: "sampled", color: colorOf(chosen) }] : []),
      ...(chosen.extremes.length ? [{ name: "extremes", color: theme("bad"), shape: "ring" }] : []),
    ],
    draw: drawPoints,
  });
}

function showDistribution() {
  const { true_curve: truth, sampled_curve: sampled, census_curve: census, band } = chosen;
  const ends = truth.length ? [truth[0][0], truth.at(-1)[0]] : [];
  const margin = (ends[1] / 50 - ends[0] / 50) || Math.max(1, Math.abs(ends[0]) / 50);
  const places = new Set([ends[0] - margin, ...[...truth, ...sampled, ...census].map(([x]) => x), ends[1] + margin]);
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
    note: `The share of ${chosen.truth} at or below each value, ${where}.${promise}` +
      (census.length ? " Each dot of the census is exact." : ""),
    empty: "There are no numbers to put in order.",
    x: { label: valueName(chosen), format: reading },
    y: { label: "share", format: share, range: [-0.02, 1.02] },
    lines: [
      ...edges.map((shift) => ({ rows: steps(sampled, shift), stepped: true, hidden: true })),
      { rows: steps(truth), stepped: true, color: theme("ink"), name: "true" },
      { rows: steps(sampled), stepped: true, color, name: "sampled" },
      { rows: census, color: theme("good"), width: 0, dots: true, name: "census" },
    ],
    band: banded && color + "33",
    keys: banded ? [{ name: "±" + percent(band), color: color + "33", shape: "area" }] : [],
  });
}

const lineForEach = (key, column) =>
  results.filter((result) => result.series === chosen.series).map((result) => ({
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
      "The bound holds on any trace." +
      (chosen.errors.every((row) => row[3] === 0) ? " The answers had no error at any size." : ""),
    empty: "There is no error to draw: every sample is exact.",
    x: { label: "size", format: whole, tick: compact, log: true },
    y: { label: "error", format: percent, tick: share, log: true },
    lines: [
      ...lineForEach("errors", 1),
      { rows: pick(chosen.errors, 3), name: "answers", color: theme("ink"), width: 2.5, dots: true },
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

showAdvice();
showSummary();
showChoices();
showCharts();
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", showCharts);
