
// The parts of a series that are made anew for each range: its distribution, talkers and lists.

const FIELDS = { src: "sources", dst: "destinations", host: "hosts", port: "ports", src_port: "source ports", dst_port: "destination ports", proto: "protocols", flow: "flows", value: "values" };
const LISTED = 5;
const fieldName = (field) => (Object.hasOwn(FIELDS, field) ? FIELDS[field] : field);
const wholeRange = ({ low, high }) => (low === high ? whole(low) : `${whole(low)} to ${whole(high)}`);
const coverage = (stream, { covers }) => (covers ? ` Of ${stream.timed ? "" : "windows "}${period(stream, covers)}.` : "");

/** A section of a series, which is emptied if it exists. */
function panel(stream, key, title, className = "") {
  const id = stream.id + key;
  const made = document.getElementById(id) ?? document.getElementById(stream.id).appendChild(element("section", className));
  dropPlot(id);
  made.id = id;
  made.replaceChildren(element("h3", "", title));
  return made;
}

function table(section, className, columns, rows) {
  const made = element("table", className);
  made.id = section.id + "-table";
  section.append(element("div", "scroll", made));
  fillTable(made.id, columns, rows);
}

/** Bars of one width. A sensor's readings lie on a grid, and each bar must hold as many of its points. */
function bars(bins, allBins, low, high) {
  const grid = Math.min(...allBins.slice(1).map(([least], i) => least - allBins[i][1]));
  const rough = (high - low) / 60;
  const onGrid = grid >= rough / 20 && Number.isFinite(grid);
  const width = onGrid ? grid * Math.max(1, Math.round(rough / grid)) : rough || Math.max(1, Math.abs(low) / 50);
  const slack = onGrid ? grid / 2 : 0;
  const first = onGrid ? low - ((low - allBins[0][0]) % grid) - slack : low - width / 2;
  const all = bins.reduce((sum, bin) => sum + bin[2], 0);
  const below = (x) =>
    bins.reduce((sum, [least, most, count]) =>
      sum + count * (x > most + slack ? 1 : x <= least - slack ? 0 : (x - least + slack) / (most - least + 2 * slack)), 0) / all;
  const edges = Array.from({ length: Math.floor((high - first) / width) + 2 }, (_, i) => first + i * width);
  const rows = edges.map((edge, i) => [edge, i + 1 < edges.length ? below(edges[i + 1]) - below(edge) : 0]);
  return { rows, outside: below(first) + 1 - below(edges.at(-1)) };
}

function showDistribution(stream, view) {
  const { bins, p1: { value: p1 }, p99: { value: p99 } } = view;
  const section = panel(stream, "-distribution", "Distribution");
  const all = bins.length ? bins.reduce(([a, b], [least, most]) => [Math.min(a, least), Math.max(b, most)], [Infinity, -Infinity]) : [];
  const reach = (p99 - (p1 ?? all[0])) / 5;
  const most = [Math.max(all[0], (p1 ?? all[0]) - reach), Math.min(all[1], p99 + reach)];
  const [low, high] = most[1] > most[0] && all[1] - all[0] > 1.5 * (most[1] - most[0]) ? most : all;
  const drawable = high - low < LARGEST && (high === low || high - low > Math.abs(high) * 1e-12 + 1 / LARGEST);
  const { rows, outside } = drawable ? bars(bins, stream.bins, low, high) : { rows: [] };
  chart(section.id, {
    note: basisOf(stream) + coverage(stream, view) + (outside > 1e-9 ? ` The bars leave out the ${share(Number(outside.toPrecision(2)))} that lie far off.` : ""),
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

function showTalkers(stream, view, { field, talkers }, i) {
  const bytes = field.endsWith(":bytes");
  const title = `Top ${fieldName(field.replace(":bytes", ""))}${bytes ? " by bytes" : ""}`;
  const section = panel(stream, "-top" + i, title);
  if (talkers.length === 0) {
    section.append(element("p", "empty", "There are none in this range."));
    return;
  }
  const bounded = talkers[0].low != null;
  const full = Math.max(...talkers.map((talker) => talker.high ?? talker.estimate));
  const strip = (className, from, to) => {
    const made = element("span", className);
    Object.assign(made.style, { left: (100 * from) / full + "%", width: (100 * (to - from)) / full + "%" });
    return made;
  };
  const certain = talkers[0].amount != null;
  const sampled = bounded ? "All ranges from samples hold together, with 99% confidence." : "These are estimates, with no range.";
  const doubt = certain ? "Every event was counted, so the ranges are certain." : sampled;
  section.append(element("p", "note", `Shares of ${bytes ? "the bytes" : stream.weighted ? "the weight" : "the events"}. ${doubt}${coverage(stream, view)}`));
  const columns = [
    ["", (talker) => talker.key],
    ["Share", (talker) => (talker.low != null && talker.low === talker.high ? "" : "≈\u00a0") + tenths(talker.estimate)],
    certain && [bytes ? "Bytes" : "Events", (talker) => wholeRange(talker.amount)],
    bounded && !certain && ["Range", (talker) => `${tenths(talker.low)} to ${tenths(talker.high)}`],
    ["", (t) => element("span", "bar", strip("", 0, t.estimate), ...(bounded ? [strip("range", t.low, t.high)] : []))],
  ];
  table(section, "talkers", columns.filter(Boolean), talkers);
}

const timeOf = (stream, { time, timed, window }) =>
  timed ? moment(time) : stream.timed ? "in the window from " + second(window) : "in window " + whole(window + 0.5);

/** Events with their packets and records. One whose value only the census bounds has `other` too. */
function eventTable(stream, section, events, ...moreColumns) {
  const value = (event) => (event.other == null ? valueOf(stream, event.value)
    : `${exactly(Math.min(event.value, event.other))} to ${valueOf(stream, Math.max(event.value, event.other))}`);
  table(section, "events", [
    ["Value", value],
    [stream.axis === "utc" ? "Time (UTC)" : "Time", (event) => timeOf(stream, event)],
    events.some((event) => event.flow) && ["Packet", (event) => event.flow ?? []],
    events.some((event) => event.record != null) && ["Record", (event) => recordCell(stream, event)],
    ...moreColumns,
  ].filter(Boolean), events);
}

const openColumn = (stream) =>
  ["", (event) => button("Window", () => openWindow(stream, { start: event.window, end: event.window }), "Open its window")];

// The page holds a series' most extreme events. In a range with none of those, each step has one.
function showExtremes(stream, side, key, title) {
  const [from, to] = stream.zoom.range;
  const inside = (event) => showsAll(stream) || ((event.timed ? event.time : event.window) >= from && event.time < to);
  const sign = key === "max" ? -1 : 1;
  let events = stream[side].map(eventOf).filter(inside);
  const ofSteps = events.length === 0;
  if (ofSteps) {
    events = inRange(stream, stream.steps).filter((step) => step[key] != null)
      .map((step) => ({ value: step[key], time: step[key + "At"] ?? step.start, timed: step[key + "At"] != null, window: step.start }))
      .sort((a, b) => sign * (a.value - b.value));
  }
  const section = panel(stream, "-" + side, title + (ofSteps && events.length > 1 ? ", one of each step" : ""));
  eventTable(stream, section, events.slice(0, LISTED), openColumn(stream));
}

function showAlarms(stream) {
  const alarms = stream.alarms.filter(({ time }) => time >= stream.zoom.range[0] && time <= stream.zoom.range[1]);
  const section = panel(stream, "-alarms", "Alarms" + (alarms.length > 10 ? `: the last ten of ${whole(alarms.length)}` : ""), "wide");
  section.hidden = alarms.length === 0;
  table(section, "events", [
    ["Alarm", (alarm) => alarm.text],
    ["When", (alarm) => timeOf(stream, { ...alarm, timed: stream.timed })],
    openColumn(stream),
  ], alarms.slice(-10));
}

function showGaps(stream) {
  const spans = MARKS.flatMap(({ key, name, color }) => gapsOf(stream, key).map((span) => ({ name, color, ...span })));
  const longest = spans.sort((a, b) => b.end - b.start - (a.end - a.start)).slice(0, 10).sort((a, b) => a.start - b.start);
  const title = "Gaps and partial windows" + (spans.length > longest.length ? ": the ten longest" : "");
  const section = panel(stream, "-gaps", title, "wide");
  section.hidden = spans.length === 0;
  table(section, "", [
    ["", (span) => [mark(span.color, "area"), span.name]],
    ["When", (span) => period(stream, span)],
    ["Length", (span) => (stream.timed ? duration(span.end - span.start) : counted(span.end - span.start, "window"))],
  ], longest);
}
