// Charts, on uPlot.

/**
 * @typedef {Object} Series
 * @property {string} label
 * @property {number[] | ?number} values  One a point, or one for all; null leaves a gap.
 * @property {string} colour  As #rrggbb.
 * @property {"line" | "dashed" | "area" | "limit" | "bar" | "band"} [kind]  Bars stack, up or down by sign.
 * @property {number[] | ?number} [lower]  A band's other edge.
 *
 * @typedef {Object} Chart
 * @property {string} title
 * @property {string} unit  Of the vertical axis.
 * @property {number} count  How many points.
 * @property {string} [start]  The first point's month, as "2021-01"…
 * @property {string} [xLabel]  …or else what the points count,
 * @property {(index: number) => string} [xName]  and each one's name.
 * @property {(Series | false)[]} series
 * @property {string} [note]
 * @property {"zero" | "fit" | "log"} [scale]  By default the axis includes zero.
 */

const AXIS_FONT = `12px ${getComputedStyle(document.body).fontFamily}`;
const plots = new Map();

// A chart is drawn once it has a width, follows that width, and is freed when it leaves the page.
const resizing = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    const entry = plots.get(target);
    if (!target.isConnected) {
      entry.plot?.destroy();
      resizing.unobserve(target);
      plots.delete(target);
    } else if (target.clientWidth > 0) {
      const size = { width: target.clientWidth, height: target.clientHeight };
      if (entry.plot) entry.plot.setSize(size);
      else entry.draw(size);
    }
  }
});

/** A card with an interactive chart. @type {(spec: Chart) => HTMLElement} */
function chart(spec) {
  const series = spec.series.filter(Boolean)
    .map((one) => ({ kind: "line", ...one, values: expand(one.values, spec.count), shown: true }))
    .filter((one) => one.values.some((value) => value != null));
  const holder = el("div", { class: "plot", role: "img", "aria-label": `${spec.title}, ${spec.unit}` });
  const entry = {
    draw(size) {
      entry.plot?.destroy();
      entry.plot = plot(spec, series.filter((one) => one.shown), size, holder);
    },
  };
  const toggle = (one) => (event) => {
    one.shown = !one.shown;
    event.currentTarget.setAttribute("aria-pressed", one.shown);
    entry.draw({ width: holder.clientWidth, height: holder.clientHeight });
  };
  plots.set(holder, entry);
  resizing.observe(holder);
  return el("figure", { class: "card" },
    el("h3", {}, spec.title, spec.note && el("span", { class: "note" }, spec.note)),
    holder,
    el("div", { class: "legend" }, series.map((one) =>
      el("button", { type: "button", "aria-pressed": true, onclick: toggle(one) }, swatch(one), one.label))));
}

/** @type {(series: {kind?: string, colour: string}) => HTMLElement} */
const swatch = ({ kind = "bar", colour }) => el("i", { class: `swatch as-${kind}`, style: `color:${colour}` });

/** What uPlot draws, back to front. @type {(series: Series[], count: number) => {values: number[], style: Object, band?: string}[]} */
function layers(series, count) {
  const [up, down] = [Array(count).fill(0), Array(count).fill(0)];
  const [bars, behind, lines] = [[], [], []];
  // Decks write 99999 for "no limit"; drawing that would flatten everything else.
  const reach = largest(series.filter((one) => one.kind !== "limit").flatMap((one) => one.values.map(Math.abs)));
  const near = (value) => (Math.abs(value) >= 99990 && Math.abs(value) > 5 * reach && reach >= 0 ? null : value);
  const noPoints = { show: false };
  for (const { kind, values, lower, colour } of series) {
    if (kind === "bar") {
      const bases = values.map((value, i) => (value < 0 ? down[i] : up[i]));
      const tops = values.map((value, i) => (value > 0 ? (up[i] += value) : value < 0 ? (down[i] += value) : null));
      const disp = { y0: { unit: 1, values: () => bases }, y1: { unit: 1, values: () => tops } };
      const paths = uPlot.paths.bars({ size: [count > 150 ? 1 : 0.86, 60], disp });
      bars.push({ values: tops, style: { fill: colour, width: 0, paths, points: noPoints } });
    } else if (kind === "band") {
      const style = { stroke: `${colour}00`, points: noPoints };
      behind.push({ values, style, band: `${colour}38` }, { values: expand(lower, count), style });
    } else {
      const limit = kind === "limit";
      const alone = values.filter((value) => value != null).length === 1;
      const style = {
        stroke: colour, width: limit ? 1.25 : 1.8, dash: limit || kind === "dashed" ? [5, 4] : undefined,
        fill: kind === "area" ? `${colour}26` : undefined, points: { show: alone, size: 8, fill: colour },
      };
      if (limit) behind.push({ values: values.map(near), style });
      else lines.unshift({ values, style });
    }
  }
  return [...bars, ...behind, ...lines];
}

/** Ticks on Januaries, or on months when there is room. @type {(spec: Chart) => Object} */
function monthAxis({ start, count }) {
  const first = monthIndex(start);
  let step = 12;
  return {
    splits(u, _axis, low, high) {
      const room = u.bbox.width / uPlot.pxRatio / (high - low);
      step = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600].find((months) => months * room >= (months < 12 ? 70 : 44)) ?? 1200;
      return [...Array(count).keys()].filter((i) => i >= low && i <= high && (first + i) % step === 0);
    },
    values: (_u, ticks) => ticks.map((i) => (step < 12 ? monthName(start, i) : String((first + i) / 12))),
    size: 28,
  };
}

/** @type {(scale: Chart["scale"]) => Object} */
function verticalScale(scale) {
  if (scale === "log") {
    const power = (round, value) => 10 ** round(Math.log10(value));
    return { distr: 3, range: (_u, low, high) => (low > 0 && high >= low ? [power(Math.floor, low * 0.99), power(Math.ceil, high)] : [0.1, 1]) };
  }
  return {
    range(_u, low, high) {
      if (low == null) return [0, 1];
      if (scale !== "fit") [low, high] = [Math.min(low, 0), Math.max(high, 0)];
      // Rounding errors must not be magnified into a shape.
      const margin = Math.max((high - low) * 0.06, Math.abs(high) * 0.002, 0.01);
      if (high - low < 0.005 && Math.abs(high) < 0.005) return [0, 1];
      return [low > -0.005 && low < margin ? 0 : low - Math.min(margin, Math.abs(low)), high + margin];
    },
  };
}

/** @type {(spec: Chart, series: Series[], size: {width: number, height: number}, holder: HTMLElement) => uPlot} */
function plot(spec, series, size, holder) {
  const log = spec.scale === "log";
  const drawn = layers(series, spec.count);
  const xName = spec.xName ?? (spec.start ? (i) => monthName(spec.start, i) : String);
  const axis = { font: AXIS_FONT, labelFont: AXIS_FONT, stroke: "#566573", ticks: { show: false }, grid: { stroke: "#e8ecf0", width: 1 } };
  const counted = { label: spec.xLabel, labelSize: 16, size: 26, incrs: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000], values: (_u, ticks) => ticks.map((i) => (i >= 0 && i < spec.count ? xName(i) : "")) };
  const tick = (value, ticks) => formatted(ticks.some((other) => Math.abs(other) >= 1e6) ? { notation: "compact", maximumSignificantDigits: 4 } : { maximumSignificantDigits: 6 }, value);
  const vertical = {
    label: spec.unit, labelSize: 18,
    values: (_u, ticks) => ticks.map((value) => (log ? scientific(value) : tick(value, ticks))),
    size: (_u, labels) => 14 + 6.6 * largest((labels ?? []).map((label) => label.length).concat(6)),
  };
  if (log) Object.assign(vertical, { splits: powersOfTen, filter: (_u, ticks) => ticks });
  const tip = el("div", { class: "tip", hidden: "" });
  const u = new uPlot({
    ...size,
    padding: [10, 26, 0, 0],
    legend: { show: false },
    cursor: { y: false, points: { show: false } },
    scales: { x: { time: false, range: (_u, low, high) => (spec.count > 1 ? [Math.round(low) - 0.5, Math.round(high) + 0.5] : [-1, 1]) }, y: verticalScale(spec.scale) },
    axes: [{ ...axis, ...(spec.start ? monthAxis(spec) : counted) }, { ...axis, ...vertical }],
    series: [{}, ...drawn.map((layer) => layer.style)],
    bands: drawn.flatMap((layer, i) => (layer.band ? [{ series: [i + 1, i + 2], fill: layer.band }] : [])),
    hooks: { setCursor: [(self) => showTip(self, tip, spec, series, xName)] },
  }, [[...Array(spec.count).keys()], ...drawn.map((layer) => layer.values.map((value) => (log && !(value > 0) ? null : value)))], holder);
  u.over.append(tip);
  return u;
}

/** At most about seven. @type {(u: uPlot, axis: number, low: number, high: number) => number[]} */
function powersOfTen(_u, _axis, low, high) {
  const [first, last] = [Math.round(Math.log10(low)), Math.round(Math.log10(high))];
  const step = Math.ceil((last - first + 1) / 7);
  return Array.from({ length: last - first + 1 }, (_, i) => first + i).filter((power) => power % step === 0).map((power) => 10 ** power);
}

/** The values under the pointer. @type {(u: uPlot, tip: HTMLElement, spec: Chart, series: Series[], xName: (index: number) => string) => void} */
function showTip(u, tip, spec, series, xName) {
  const { idx, left } = u.cursor;
  tip.hidden = idx == null;
  if (tip.hidden) return;
  const show = spec.scale === "log" ? scientific : number;
  const value = (one) => (one.kind === "band" ? `${show(expand(one.lower, spec.count)[idx])} – ` : "") + show(one.values[idx]);
  tip.replaceChildren(
    el("div", {}, el("b", {}, spec.start ? xName(idx) : `${spec.xLabel} ${xName(idx)}`), el("span", { class: "note" }, spec.unit)),
    ...series.filter((one) => one.values[idx] != null).map((one) => el("div", {}, el("span", {}, swatch(one), one.label), el("b", {}, value(one)))));
  const beside = left > u.over.clientWidth / 2 ? left - tip.offsetWidth - 12 : left + 12;
  const origin = u.over.getBoundingClientRect().left;
  tip.style.left = `${Math.max(4 - origin, Math.min(beside, document.documentElement.clientWidth - origin - tip.offsetWidth - 4))}px`;
}
