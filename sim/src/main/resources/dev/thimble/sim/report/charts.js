"use strict";

// What every chart shares. All text goes in through textContent, never as markup.

const theme = (name) => getComputedStyle(document.body).getPropertyValue("--" + name).trim();
const COLORS = ["#2a6fdb", "#e07b00", "#1a9c6b", "#c7448f", "#7c5cd6", "#b39500", "#159bb5", "#d94a3d", "#8a6240", "#6b9a1f"];
const FONT = "12px system-ui, sans-serif";

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function mark(color, shape = "") {
  const made = element("span", "mark " + shape);
  made.style.color = color;
  return made;
}

const formatter = (options) => {
  const format = new Intl.NumberFormat("en-US", options);
  return (number) => (number == null ? "–" : format.format(number));
};
const whole = formatter({ maximumFractionDigits: 0 });
const figures = formatter({ maximumSignificantDigits: 3 });
// All the digits that a value has. Only one that would have many zeros gets an exponent.
const allDigits = formatter({ maximumSignificantDigits: 21 });
const exactly = (number) =>
  number && (Math.abs(number) >= 1e21 || Math.abs(number) < 1e-9) ? number.toExponential() : allDigits(number);
const compact = formatter({ notation: "compact", maximumSignificantDigits: 3 });
const share = formatter({ style: "percent", maximumSignificantDigits: 4 });
const percent = formatter({ style: "percent", minimumFractionDigits: 2, maximumFractionDigits: 2 });
const toDigits = (number, digits) => (number == null ? null : Number(number.toPrecision(digits)));
// A place on an axis, without the noise of the arithmetic that found it.
const reading = (number) => exactly(toDigits(number, 15));

/**
 * An estimate, marked as one. It has no more digits than tell it apart within a range of this width,
 * and is whole if it stands for one of some whole numbers.
 */
function about(value, width, isWhole = false) {
  if (!value || !(width > 0)) {
    return exactly(value);
  }
  const digits = Math.max(3, Math.min(15, Math.ceil(Math.log10(Math.abs(value) / width)) + 3));
  const rounded = toDigits(value, digits);
  return "≈\u00a0" + exactly(isWhole ? Math.round(rounded) : rounded);
}

const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;

// Each cell knows its heading, so that a narrow screen can show a row as a card.
function fillTable(id, columns, rows) {
  const cell = (row, [heading, of], i) => {
    const made = element(i === 0 ? "th" : "td", "", ...[of(row)].flat());
    made.dataset.heading = heading;
    made.classList.toggle("long", made.textContent.length > 20);
    return made;
  };
  const head = element("tr", "", ...columns.map(([heading]) => element("th", "", heading)));
  const body = rows.map((row) => element("tr", "", ...columns.map((column, i) => cell(row, column, i))));
  document.getElementById(id).replaceChildren(element("thead", "", head), element("tbody", "", ...body));
}

// For each least step between ticks: its label, and a second line where the year or day changes.
const TIME_LABELS = [
  [365 * 86400, "{YYYY}", null, null, null, null, null, null, 1],
  [28 * 86400, "{MMM}", "\n{YYYY}", null, null, null, null, null, 1],
  [86400, "{D} {MMM}", "\n{YYYY}", null, null, null, null, null, 1],
  [60, "{HH}:{mm}", "\n{D} {MMM} {YYYY}", null, "\n{D} {MMM}", null, null, null, 1],
  [1, "{HH}:{mm}:{ss}", "\n{D} {MMM} {YYYY}", null, "\n{D} {MMM}", null, null, null, 1],
  [0.001, "{ss}.{fff}", "\n{HH}:{mm}", null, null, null, "\n{HH}:{mm}", null, 1],
];

// Ticks at round multiples of the powers of ten: as many as the axis has room for.
function logTicks(plot, axis, min, max) {
  const room = axis === 0 ? plot.width / 64 : 8;
  const ticksAt = (steps) => {
    const ticks = [];
    for (let power = Math.floor(Math.log10(min)); power <= Math.log10(max); power++) {
      ticks.push(...steps.map((step) => step * 10 ** power).filter((t) => t >= min && t <= max));
    }
    return ticks;
  };
  const choices = [[1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1, 3], [1]].map(ticksAt);
  return choices.find((ticks) => ticks.length <= room) ?? choices.at(-1).filter((t, i) => i % 2 === 0);
}

function axis(spec, upright) {
  const made = {
    label: spec.label,
    labelFont: FONT,
    labelSize: 20,
    font: FONT,
    stroke: theme("muted"),
    grid: { stroke: theme("line"), width: 1 },
    ticks: { show: false },
    space: upright ? 36 : 76,
  };
  if (spec.time) {
    return made;
  }
  made.values = (plot, ticks) => ticks.map(spec.tick ?? spec.format);
  made.size = upright ? (plot, texts) => 14 + 7 * Math.max(3, ...(texts ?? []).map((t) => t.length)) : 26;
  return spec.log ? { ...made, splits: logTicks, filter: (plot, ticks) => ticks } : made;
}

function scale(spec, margin) {
  if (spec.log) {
    return { time: false, distr: 3, range: (plot, min, max) => [min / margin, max * margin] };
  }
  return spec.range ? { time: false, range: spec.range } : { time: Boolean(spec.time) };
}

function series(line) {
  return {
    stroke: line.hidden ? "transparent" : line.color,
    width: line.width ?? 1.5,
    dash: line.dashed ? [6 * devicePixelRatio, 4 * devicePixelRatio] : undefined,
    spanGaps: true,
    paths: line.stepped ? uPlot.paths.stepped({ align: 1 }) : undefined,
    points: { show: Boolean(line.dots) || line.rows.length === 1, size: 5, fill: line.color },
  };
}

const plots = new Map();

function dropPlot(id) {
  plots.get(id)?.destroy();
  plots.delete(id);
}

new ResizeObserver(() => {
  plots.forEach((plot) => plot.setSize({ width: plot.root.parentElement.clientWidth, height: plot.height }));
}).observe(document.querySelector("main"));

/**
 * Draws into a section. Each line has rows of [x, y]. A band fills between two lines, and `keys`
 * name what is drawn besides the lines. The legend shows the values under the pointer.
 */
function chart(id, { note, empty, x, y, lines, band, keys = [], draw }) {
  const section = document.getElementById(id);
  dropPlot(id);
  section.replaceChildren(section.firstElementChild);
  const usable = ([, value]) => value != null && (!y.log || value > 0);
  const drawn = lines
    .map((line) => ({ ...line, rows: line.rows.filter(usable) }))
    .filter((line) => line.rows.length > 0);
  if (drawn.length === 0) {
    section.append(element("p", "empty", empty));
    return;
  }
  const holder = element("div", "plot");
  holder.setAttribute("role", "group");
  holder.setAttribute("aria-label", section.firstElementChild.textContent);
  const values = drawn.map(() => element("b", ""));
  const place = element("span", "note");
  const legend = element("div", "keys");
  drawn.forEach((line, i) => {
    if (line.name) {
      const shape = line.dashed ? "dashed" : "line";
      legend.append(element("span", "", mark(line.color, shape), line.name, values[i]));
    }
  });
  legend.append(...keys.map((key) => element("span", "", mark(key.color, key.shape), key.name)), place);
  const data = uPlot.join(drawn.map(({ rows }) => [rows.map((row) => row[0]), rows.map((row) => row[1])]));
  const zoom = new Zoom([data[0][0], data[0].at(-1)], x.log);
  section.append(element("p", "note", note), holder, legend, zoomButtons(zoom));

  const showValues = ({ cursor: { idx }, data }) => {
    place.textContent = idx == null ? "" : "at " + x.format(data[0][idx]);
    values.forEach((value, i) => (value.textContent = idx == null ? "" : y.format(data[i + 1][idx])));
  };
  const options = {
    height: holder.clientWidth < 420 ? 230 : 270,
    scales: { x: scale(x, 1.12), y: scale(y, 1.25) },
    axes: [{ ...axis(x, false), ...x.axis }, axis(y, true)],
    series: [{}, ...drawn.map(series)],
    bands: band ? [{ series: [2, 1], fill: band }] : [],
    hooks: { setCursor: [showValues], draw: draw ? [draw] : [] },
  };
  zoomablePlot(id, holder, options, data, zoom);
}
