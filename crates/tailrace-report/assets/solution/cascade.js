// The rivers as a diagram: water runs left to right, and each tributary has a row of its own.

const CELL = { width: 76, height: 50 };

/** @type {(tag: string, attributes?: Object, ...children: any[]) => SVGElement} */
const svg = (tag, attributes = {}, ...children) => furnish(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @type {(plant: Object) => boolean} */
const hasStorage = (plant) => plant.max_volume.some((most, month) => most > plant.min_volume[month]);

/** Each river's plants with their steps above its mouth and their rows, the largest river first. @type {() => {plant: number, steps: number, row: number}[][]} */
function basins() {
  const above = HYDRO.map(() => []);
  const downstreamFirst = [];
  HYDRO.forEach((plant, i) => (plant.downstream == null ? downstreamFirst : above[plant.downstream]).push(i));
  const mouths = [...downstreamFirst];
  for (const plant of downstreamFirst) downstreamFirst.push(...above[plant]);
  const length = HYDRO.map(() => 1);
  for (const plant of downstreamFirst.reverse()) {
    // The longest branch is the main stem, and stays on its row.
    above[plant].sort((a, b) => length[b] - length[a]);
    length[plant] += length[above[plant][0]] ?? 0;
  }
  return mouths.map((mouth) => {
    const places = [];
    const waiting = [{ plant: mouth, steps: 0 }];
    for (let row = 0; waiting.length > 0;) {
      const { plant, steps } = waiting.pop();
      places.push({ plant, steps, row });
      if (above[plant].length === 0) row += 1;
      waiting.push(...above[plant].map((upper) => ({ plant: upper, steps: steps + 1 })).reverse());
    }
    return places;
  }).sort((a, b) => b.length - a.length);
}

/** `name` on at most two lines, each squeezed or cut to fit a cell. @type {(name: string) => SVGElement[]} */
function label(name) {
  const fit = name === name.toUpperCase() ? 10 : 14;
  const first = name.length > fit + 1 && name.match(new RegExp(`^.{2,${fit + 1}}[ .-]`, "u"))?.[0];
  return (first ? [first.trim(), name.slice(first.length)] : [name]).map((line, i) => {
    const letters = [...line];
    const squeeze = letters.length >= fit ? { textLength: CELL.width - 9, lengthAdjust: "spacingAndGlyphs" } : {};
    return svg("text", { y: 19 + 11 * i, ...squeeze },
      letters.length > fit + 3 ? `${letters.slice(0, fit + 2).join("")}…` : line);
  });
}

/** As in the operator's diagrams: a triangle has storage, a circle is run-of-river. @type {(storage: boolean, machines: boolean, colour: string) => SVGElement} */
function plantSymbol(storage, machines, colour) {
  const paint = { fill: machines ? colour : "#fff", stroke: colour, "stroke-width": 1.5, "stroke-linejoin": "round" };
  return storage ? svg("path", { d: "M0-8L8 6H-8Z", ...paint }) : svg("circle", { r: 5, ...paint });
}

/** @type {(plant: number) => void} */
function openPlant(plant) {
  choosePlant(plant);
  document.getElementById("plants").scrollIntoView();
}

/** @type {(row: Object) => SVGElement} */
const symbolOf = (row) => plantSymbol(hasStorage(row), row.max_turbined.some((flow) => flow !== 0), colourOf(row.subsystem));
/** @type {(symbol: SVGElement) => SVGElement} */
const inText = (symbol) => svg("svg", { class: "key", viewBox: "-10 -10 20 20" }, symbol);

/** For a narrow screen: each row of the diagram as a line of text, from its source. @type {(places: {plant: number, row: number}[]) => HTMLElement} */
function riverList(places) {
  const rivers = [];
  for (const { plant, row } of places) (rivers[row] ??= []).unshift(plant);
  return list(rivers.map((plants) => {
    const joined = HYDRO[HYDRO[plants.at(-1)].downstream];
    return [
      plants.map((plant, i) => [i > 0 && " → ", el("button", { type: "button", onclick: () => openPlant(plant) }, inText(symbolOf(HYDRO[plant])), HYDRO[plant].name)]),
      joined && el("span", { class: "note" }, ` → ${t("flows into", "deságua em")} ${joined.name}`)];
  }));
}

/** @type {(places: {plant: number, steps: number, row: number}[]) => HTMLElement} */
function basinDiagram(places) {
  const [columns, rows] = ["steps", "row"].map((key) => largest(places.map((place) => place[key])) + 1);
  const at = new Map(places.map(({ plant, steps, row }) => [plant, [(columns - steps - 0.5) * CELL.width + 4, row * CELL.height + 18]]));
  const rivers = places.filter(({ steps }) => steps > 0).map(({ plant }) => {
    const [[x, y], [toX, toY]] = [at.get(plant), at.get(HYDRO[plant].downstream)];
    return y === toY ? `M${x} ${y}H${toX}` : `M${x} ${y}H${toX - CELL.width / 2 - 8}q8 0 8-8V${toY + 8}q0-8 8-8`;
  });
  const nodes = places.map(({ plant }) => {
    const row = HYDRO[plant];
    const open = () => openPlant(plant);
    return svg("g", {
      class: "node", "data-plant": plant, transform: `translate(${at.get(plant)})`, role: "button", tabindex: 0,
      onclick: open, onkeydown: (event) => event.key === "Enter" && open(),
    },
    svg("title", {}, `${row.name} (${SUBSYSTEMS[row.subsystem].name})`),
    svg("rect", { x: 2 - CELL.width / 2, y: -13, width: CELL.width - 4, height: CELL.height - 4, rx: 5 }),
    symbolOf(row),
    label(row.name));
  });
  const [width, height] = [columns * CELL.width + 8, rows * CELL.height + 6];
  const basin = el("div", { class: "basin" }, svg("svg", { width, viewBox: `0 0 ${width} ${height}`, style: `min-width:${0.8 * width}px` },
    svg("path", { class: "river", d: rivers.join("") }), nodes), riverList(places));
  fitting.observe(basin);
  return basin;
}

/** @type {() => void} */
function cascadeSection() {
  const key = (storage, machines, meaning) => el("span", {}, inText(plantSymbol(storage, machines, COLOURS.limit)), meaning);
  section("cascade", t("Cascades", "Cascatas"), el("div", { class: "card" },
    el("div", { class: "legend" },
      key(true, true, t("With storage", "Com reservatório")), key(false, true, t("Run-of-river", "Fio d'água")), key(true, false, t("No machines", "Sem máquinas")),
      SUBSYSTEMS.map((area, i) => HYDRO.some((plant) => plant.subsystem === i) && el("span", {}, swatch({ colour: colourOf(i) }), area.name))),
    el("div", { class: "basins" }, basins().map(basinDiagram)),
    el("p", { class: "note" }, t("Water runs from left to right. Click a plant to see its months.", "A água corre da esquerda para a direita. Clique em uma usina para ver a sua operação."))));
}
