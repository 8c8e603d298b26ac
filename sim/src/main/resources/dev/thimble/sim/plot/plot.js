
// The page: the ranges, a table of all series, and the parts of each, drawn when it comes into view.

const DRAWN_AT_ONCE = 6;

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

function showRanged(stream) {
  const view = viewOf(stream);
  view.top.forEach((top, i) => showTalkers(stream, view, top, i));
  showDistribution(stream, view);
  if (!stream.shown) {
    showRate(stream);
  }
  if (stream.whole.min != null) {
    showExtremes(stream, "highest", "max", "Highest events");
    showExtremes(stream, "lowest", "min", "Lowest events");
  }
  showAlarms(stream);
  showGaps(stream);
}

function show(stream) {
  stream.shown = false;
  if (stream.whole.min != null) {
    showValues(stream);
  }
  showRanged(stream);
  stream.shown = true;
}

function showStreams() {
  const estimated = (key) => ({ stream, view }) => withUnit(stream, view[key].value, quantileText(stream, view[key]));
  const mean = ({ stream, view }) => withUnit(stream, view.mean, about(view.mean, (view.max - view.min) / 10).replace("≈\u00a0", ""));
  const gaps = (stream) => (stream.zoom.isFull ? stream.gap_count : gapsOf(stream, "gaps").length) + gapsOf(stream, "empty").length;
  fillTable("streams", [
    ["Series", ({ stream }) => button(stream.title, () => document.getElementById(stream.id).scrollIntoView())],
    ["Windows", ({ view }) => whole(view.windows)],
    ["Events", ({ view }) => whole(view.seen)],
    ["Least", ({ stream, view }) => valueOf(stream, view.min)],
    ["Median", estimated("median")],
    ["Mean", mean],
    ["99%", estimated("p99")],
    ["Greatest", ({ stream, view }) => valueOf(stream, view.max)],
    ["Gaps", ({ stream }) => whole(gaps(stream))],
    ["Alarms", ({ stream }) => whole(inRange(stream, stream.alarms.map(({ time }) => ({ start: time, end: time }))).length)],
  ], streams.map((stream) => ({ stream, view: viewOf(stream) })));
}

/** Two fields for the ends of a range, and its buttons. */
function showRangeBar(zoom, clock) {
  const timed = clock !== "number";
  const fields = ["From", "To"].map((name) => {
    const field = Object.assign(element("input", ""), { type: timed ? "datetime-local" : "number", step: 1 });
    field.setAttribute("aria-label", `${name}, ${AXES[clock]}`);
    return field;
  });
  const apply = () => {
    const [from, to] = fields.map((field, end) => (timed ? field.valueAsNumber / 1000 : field.valueAsNumber + end - 0.5));
    zoom.go(from, to);
  };
  const update = (range) => fields.forEach((field, end) => {
    if (field !== document.activeElement) {
      field.valueAsNumber = timed ? [Math.floor, Math.ceil][end](range[end]) * 1000 : Math.round(range[end] + 0.5 - end);
    }
  });
  fields.forEach((field) => field.addEventListener("change", apply));
  const bar = element("div", "range-bar", ...(zooms.size > 1 ? [AXES[clock]] : []), ...fields, zoomButtons(zoom));
  document.getElementById("ranges").append(bar);

  // After a jump of the clock, all windows would shrink to a few pixels. Start with the most of them.
  const periods = timed ? periodsOf(clock).filter(({ start, end }) => end > start).sort((a, b) => b.windows - a.windows) : [];
  if (periods.length > 1) {
    const choices = periods.slice(0, 8).map(({ start, end, windows }) =>
      button(`${counted(windows, "window")} from ${second(start)}`, () => zoom.go(start, end)));
    document.querySelector("body > header").append(element("p", "", "The windows lie in periods far apart, as after a jump of the clock:"), element("nav", "", ...choices));
    zoom.go(periods[0].start, periods[0].end);
  }
  update(zoom.range);
  zoom.listeners.add(update).add(() => {
    showStreams();
    streams.filter((stream) => stream.shown && stream.zoom === zoom).forEach(showRanged);
  });
}

function showOverlays() {
  document.getElementById("overlays").replaceChildren();
  const groups = new Map();
  for (const stream of streams.filter((each) => each.whole.median != null)) {
    const kind = JSON.stringify([clockOf(stream), stream.unit, stream.unit ? "" : stream.measures]);
    groups.set(kind, [...(groups.get(kind) ?? []), stream]);
  }
  [...groups.values()].filter((group) => group.length > 1).slice(0, 20).forEach(showOverlay);
}

const title = streams.length === 1 ? streams[0].title : streams.length + " series";
document.title = "Thimble plot: " + title;
document.getElementById("title").textContent = title;
document.getElementById("facts").textContent =
  page.left_out > 0 ? `The page is full, and lacks ${counted(page.left_out, "window")} of other series.` : "";
document.getElementById("held").textContent = page.records_given === 0 ? ""
  : `The page holds ${whole(Object.keys(page.records).length)} of ${counted(page.records_given, "record")}, the extremes first, in at most ${page.records_bytes / 1e6} MB.`;
zooms.forEach(showRangeBar);
showStreams();
showOverlays();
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
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
  showOverlays();
  streams.filter((stream) => stream.shown).forEach(show);
});
