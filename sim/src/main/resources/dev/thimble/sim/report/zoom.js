
// Zooming by mouse, touch, keyboard and buttons. Several charts may follow one Zoom.

class Zoom {
  /** `full` is the widest range. A logarithmic one zooms by factors. */
  constructor(full, log = false) {
    Object.assign(this, { full, range: full, history: [], listeners: new Set() });
    [this.forth, this.back] = log ? [Math.log, Math.exp] : [Number, Number];
  }

  get isFull() {
    return this.range[0] <= this.full[0] && this.range[1] >= this.full[1];
  }

  go(from, to) {
    const range = [Math.max(from, this.full[0]), Math.min(to, this.full[1])];
    const wideEnough = range[1] - range[0] > Math.abs(range[1]) * 1e-12;
    if (wideEnough && range.some((end, i) => end !== this.range[i])) {
      this.history.push(this.range);
      this.show(range);
    }
  }

  show(range) {
    this.range = range;
    [...this.listeners].forEach((listener) => listener(range));
  }

  undo() {
    if (this.history.length > 0) {
      this.show(this.history.pop());
    }
  }

  scale(factor, around) {
    const [from, to] = this.range.map(this.forth);
    const middle = around == null ? (from + to) / 2 : this.forth(around);
    this.go(this.back(middle + (from - middle) * factor), this.back(middle + (to - middle) * factor));
  }

  pan(part) {
    const [from, to] = this.range.map(this.forth);
    const [least, most] = this.full.map(this.forth);
    const by = Math.max(least - from, Math.min(most - to, (to - from) * part));
    this.go(this.back(from + by), this.back(to + by));
  }
}

function button(text, action, label) {
  const made = element("button", "", ...[text].flat());
  made.addEventListener("click", () => action(made));
  if (label) {
    made.setAttribute("aria-label", label);
    made.title = label;
  }
  return made;
}

function zoomButtons(zoom) {
  const undo = button("Undo", () => zoom.undo(), "Undo the last zoom");
  const all = button("All", () => zoom.go(...zoom.full), "Show everything");
  // Not `disabled`, which would take the keyboard's focus away.
  const update = () => {
    undo.setAttribute("aria-disabled", zoom.history.length === 0);
    all.setAttribute("aria-disabled", zoom.isFull);
  };
  zoom.listeners.add(update);
  update();
  return element("div", "zoom",
    button("◀", () => zoom.pan(-0.5), "Move left"), button("+", () => zoom.scale(0.5), "Zoom in"),
    button("−", () => zoom.scale(2), "Zoom out"), button("▶", () => zoom.pan(0.5), "Move right"), undo, all);
}

/** A drag selects a range, two fingers pinch, and a click or a tap calls `open`. */
function followPointers(plot, zoom, open) {
  const down = new Map();
  const placeOf = (event) => Math.max(0, Math.min(plot.over.clientWidth, event.clientX - plot.over.getBoundingClientRect().left));
  const valueAt = (left) => plot.posToVal(left, "x");
  const select = (left, width) => plot.setSelect({ left, width, top: 0, height: plot.over.clientHeight }, false);
  plot.over.addEventListener("pointerdown", (event) => {
    if (event.button === 0) {
      down.set(event.pointerId, { from: placeOf(event), to: placeOf(event) });
      plot.setCursor({ left: placeOf(event), top: 1 });
      if (event.isTrusted) {
        plot.over.setPointerCapture(event.pointerId);
      }
    }
  });
  plot.over.addEventListener("pointermove", (event) => {
    const drag = down.get(event.pointerId);
    if (drag) {
      drag.to = placeOf(event);
      select(Math.min(drag.from, drag.to), down.size === 1 ? Math.abs(drag.to - drag.from) : 0);
    }
  });
  const finish = (event) => {
    const [first, second] = down.values();
    down.clear();
    select(0, 0);
    if (!first || event.type === "pointercancel") {
      return;
    }
    if (second) {
      const apart = (end) => Math.max(1, Math.abs(first[end] - second[end]));
      zoom.scale(apart("from") / apart("to"), valueAt((first.from + second.from) / 2));
    } else if (Math.abs(first.to - first.from) >= 8) {
      zoom.go(...[first.from, first.to].sort((a, b) => a - b).map(valueAt));
    } else {
      open?.(valueAt(first.to));
    }
  };
  ["pointerup", "pointercancel"].forEach((type) => plot.over.addEventListener(type, finish));
}

/** Arrows move the cursor to the next of `stops`, or by a fiftieth of the chart. */
function followKeys(plot, holder, zoom, open, stops) {
  const cursor = () => (plot.cursor.left >= 0 ? plot.posToVal(plot.cursor.left, "x") : null);
  const move = (way) => {
    const width = plot.over.clientWidth;
    const now = plot.cursor.left >= 0 ? plot.cursor.left : way > 0 ? -1 : width + 1;
    const places = stops ? stops().map((x) => plot.valToPos(x, "x")) : [now + (way * width) / 50];
    const next = way > 0 ? places.find((left) => left > now + 0.5) : places.findLast((left) => left < now - 0.5);
    plot.setCursor({ left: Math.max(0, Math.min(width, next ?? now)), top: 1 });
  };
  holder.tabIndex = 0;
  holder.addEventListener("keydown", (event) => {
    const arrow = (way) => () => (event.shiftKey ? zoom.pan(way / 2) : move(way));
    const action = {
      ArrowLeft: arrow(-1),
      ArrowRight: arrow(1),
      "+": () => zoom.scale(0.5, cursor()),
      "=": () => zoom.scale(0.5, cursor()),
      "-": () => zoom.scale(2, cursor()),
      0: () => zoom.go(...zoom.full),
      Backspace: () => zoom.undo(),
      Enter: () => cursor() != null && open?.(cursor()),
    }[event.key];
    if (action && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      action();
    }
  });
}

/** Makes a chart in `holder` that follows `zoom`, and keeps it under `id`. */
function zoomablePlot(id, holder, options, data, zoom, { open, stops } = {}) {
  const follow = ([min, max]) => plot.setScale("x", { min, max });
  const plot = new uPlot({
    width: holder.clientWidth,
    padding: [8, 18, 0, 0],
    legend: { show: false },
    tzDate: (seconds) => uPlot.tzDate(new Date(seconds * 1000), "Etc/UTC"),
    ...options,
    cursor: { y: false, points: { show: false }, drag: { x: false, y: false }, bind: { dblclick: () => null }, ...options.cursor },
    hooks: { ...options.hooks, destroy: [() => zoom.listeners.delete(follow)] },
  }, data, holder);
  plots.set(id, plot);
  zoom.listeners.add(follow);
  if (!zoom.isFull) {
    follow(zoom.range);
  }
  plot.over.addEventListener("dblclick", () => zoom.go(...zoom.full));
  followPointers(plot, zoom, open);
  followKeys(plot, holder, zoom, open, stops);
  return plot;
}
