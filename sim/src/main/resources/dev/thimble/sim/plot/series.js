
// The page's data, the time ranges that rule it, and what of a series lies within them.

const page = JSON.parse(document.getElementById("data").textContent);
const AXES = { utc: "time (UTC)", local: "time", clock_unset: "time, by a clock that may not be set", number: "window" };

const stepOf = ([start, end, windows, seconds, seen, min, minAt, max, maxAt, p1, p10, median, p90, p99, exact]) =>
  ({ start, end, windows, seconds, seen, min, minAt, max, maxAt, p1, p10, median, p90, p99, exact });
const eventOf = ([value, other, time, timed, flow, record, window]) => ({ value, other, time, timed, flow, record, window });
const streams = page.series.map((stream, i) => ({
  ...stream,
  id: "s" + i,
  title: stream.name.join(" · "),
  whole: stepOf(stream.whole),
  steps: stream.levels[0].map(stepOf),
  timed: stream.axis !== "number",
  holdsWholeNumbers: stream.bins.every(([least, most]) => Number.isInteger(least) && Number.isInteger(most)),
}));

// Times with and without a zone share a range. Window numbers and an unset clock have their own.
const clockOf = (stream) => (stream.axis === "local" ? "utc" : stream.axis);
const zooms = new Map();
for (const clock of new Set(streams.map(clockOf))) {
  const own = streams.filter((stream) => clockOf(stream) === clock);
  const start = Math.min(...own.map((stream) => stream.whole.start));
  const end = Math.max(...own.map((stream) => Math.max(stream.whole.end, stream.silent_until ?? -Infinity)));
  zooms.set(clock, new Zoom(end > start ? [start, end] : [start - 1, end + 1]));
  own.forEach((stream) => (stream.zoom = zooms.get(clock)));
}

const overlaps = ([from, to], start, end) => (start === end ? start >= from && start <= to : end > from && start < to);
const inRange = (stream, spans) => spans.filter(({ start, end }) => overlaps(stream.zoom.range, start, end));
const showsAll = (stream) => stream.zoom.range[0] <= stream.whole.start && stream.zoom.range[1] >= stream.whole.end;
const total = (rows, of) => rows.reduce((sum, row) => sum + of(row), 0);
const spanOf = (spans) => ({ start: spans[0].start, end: spans.reduce((end, span) => Math.max(end, span.end), -Infinity) });

/** The stretches that hold windows, if holes of ten times all their length lie between them. */
function periodsOf(clock) {
  const steps = streams.filter((s) => clockOf(s) === clock).flatMap((s) => s.steps).sort((a, b) => a.start - b.start);
  const split = (longestHole) => steps.reduce((periods, { start, end, windows }) => {
    const last = periods.at(-1);
    if (last && start - last.end <= longestHole) {
      Object.assign(last, { end: Math.max(last.end, end), windows: last.windows + windows });
    } else {
      periods.push({ start, end, windows });
    }
    return periods;
  }, []);
  return split(Math.max(86400, 10 * total(split(86400), ({ start, end }) => end - start)));
}

/** The stretches without a window or without events, in the range. */
const gapsOf = (stream, key) => inRange(stream, stream[key].map(([start, end]) => ({ start, end })));

/** A quantile of bins that may overlap, and whether it is exact. */
function quantileOf(bins, q) {
  const rank = Math.max(1, Math.ceil(q * total(bins, (bin) => bin[2]) - 1e-9));
  const [low, high] = [0, 1].map((end) => {
    let count = 0;
    return [...bins].sort((a, b) => a[end] - b[end]).find((bin) => (count += bin[2]) >= rank)?.[end];
  });
  return { value: low == null ? null : low / 2 + high / 2, exact: low === high };
}

/** The largest keys of a field over some steps. Their ranges are certain if those of all steps are. */
function poolTalkers(details, field) {
  const lists = details.filter((step) => step.seen > 0).map((step) => step.top[field]);
  const known = lists.filter(Boolean);
  const certain = lists.every((list) => list?.certain);
  const mass = total(known, (list) => list.mass);
  const unlisted = total(known, (list) => list.rest);
  const sums = new Map();
  for (const { keys, rest } of known) {
    for (const [key, estimate, low, high] of keys) {
      const sum = sums.get(key) ?? [0, 0, unlisted];
      sums.set(key, [sum[0] + estimate, sum[1] + low, sum[2] + high - rest]);
    }
  }
  return [...sums].sort((a, b) => b[1][0] - a[1][0]).slice(0, 10).map(([key, [estimate, low, high]]) =>
    ({ key, estimate: estimate / mass, ...(certain && { low: low / mass, high: high / mass, amount: { low, high } }) }));
}

/** All that the page says of a series within its range. `covers` is what the pooled answers are of. */
function viewOf(stream) {
  const steps = inRange(stream, stream.steps);
  const details = inRange(stream, stream.details);
  const extreme = (key, pick) => steps.reduce((best, step) => (best == null ? step[key] : pick(best, step[key] ?? best)), null);
  const counts = { windows: total(steps, (s) => s.windows), seen: total(steps, (s) => s.seen), min: extreme("min", Math.min), max: extreme("max", Math.max) };
  if (showsAll(stream)) {
    const level = (key) => ({ value: stream.whole[key], exact: isExact(stream.whole, key) });
    return { ...counts, bins: stream.bins, top: stream.top, mean: stream.mean, p1: level("p1"), median: level("median"), p99: level("p99") };
  }
  const bins = details.flatMap((step) => step.bins);
  const filled = details.filter((step) => step.seen > 0);
  const seen = total(filled, (step) => step.seen);
  const level = (q) => {
    const { value, exact } = quantileOf(bins, q);
    return { value: stream.basis === "summary" && q < 0.5 ? null : value, exact: exact && stream.basis === "census" };
  };
  return {
    ...counts,
    bins,
    covers: details.length > 0 ? spanOf(details) : null,
    top: stream.top.map(({ field }) => ({ field, talkers: poolTalkers(details, field) })),
    mean: seen > 0 && filled.every((step) => step.mean != null) ? total(filled, (step) => step.mean * (step.seen / seen)) : null,
    p1: level(0.01),
    median: level(0.5),
    p99: level(0.99),
  };
}

const LEVELS = ["p1", "p10", "median", "p90", "p99"];
const isExact = (step, level) => Boolean((step.exact >> LEVELS.indexOf(level)) & 1);

const tenths = formatter({ style: "percent", minimumFractionDigits: 1, maximumFractionDigits: 1 });
const moment = (seconds) =>
  new Date(Math.floor(seconds * 1000)).toISOString().replace("T", " ").replace(/(\.000)?Z/, "");
const second = (seconds) => moment(Math.floor(seconds));
const withUnit = (stream, value, text) => text + (value != null && stream.unit ? " " + stream.unit : "");
const valueOf = (stream, value) => withUnit(stream, value, exactly(value));
const quantileText = (stream, { value, exact }) =>
  exact ? exactly(value) : about(value, (stream.whole.max - stream.whole.min) / 10, stream.holdsWholeNumbers);
const period = (stream, { start, end }) =>
  stream.timed ? `${second(start)} to ${second(end)}`
    : end - start > 1 ? `${whole(start + 0.5)} to ${whole(end - 0.5)}` : "number " + whole(start + 0.5);

function duration(seconds) {
  const [size, name] = [[86400, "d"], [3600, "h"], [60, "min"]].find(([unit]) => seconds >= unit) ?? [1, "s"];
  return figures(seconds / size) + " " + name;
}
