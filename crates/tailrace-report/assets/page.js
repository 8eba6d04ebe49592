// What every page shares: language, numbers, months and layout. Users' text enters the page only
// as text nodes and attribute values, never as markup.

const DATA = JSON.parse(document.getElementById("data").textContent);
const LOCALE = document.documentElement.lang;

/** The text in the page's language. @type {(english: string, portuguese: string) => string} */
const t = (english, portuguese) => (LOCALE === "pt-BR" ? portuguese : english);

const COLOURS = {
  hydro: "#2b7bba", thermal: "#e8923a", imports: "#58ad96", exports: "#a5cfc3", deficit: "#cf3339",
  surplus: "#9b7fc4", ink: "#1c2b39", limit: "#75828f", floor: "#b08968", spill: "#8fc4e8",
};
const PALETTE = ["#2b7bba", "#e07b1a", "#2f9c7d", "#b5519c", "#7a68c9", "#a08a1e", "#c8484d", "#5b6b7a"];
/** The colour of the `index`th of many things. @type {(index: number) => string} */
const colourOf = (index) => PALETTE[index % PALETTE.length];

const MONEY = DATA.currency ?? t("$", "R$");
const UNITS = {
  power: t("MW", "MWmed"), energy: t("MW-months", "MWmês"), money: MONEY,
  price: `${MONEY}/MWh`, flow: "m³/s", volume: "hm³",
};

const formats = new Map();
/** @type {(options: Intl.NumberFormatOptions, value: number) => string} */
function formatted(options, value) {
  const key = JSON.stringify(options);
  if (!formats.has(key)) formats.set(key, new Intl.NumberFormat(LOCALE, options));
  return formats.get(key).format(value).replace(/^-(?=[0.,]+$)/, "").replace("-", "−");
}

/** With `decimals` places, or as many as its size deserves. @type {(value: ?number, decimals?: number) => string} */
function number(value, decimals) {
  if (value == null) return "–";
  if (decimals != null) return formatted({ minimumFractionDigits: decimals, maximumFractionDigits: decimals }, value);
  if (Math.abs(value) < 1) return formatted({ maximumFractionDigits: 4 }, value);
  return formatted({ maximumFractionDigits: Math.abs(value) >= 1000 ? 0 : Math.abs(value) >= 100 ? 1 : 2 }, value);
}

/** Such as 2.1e−9. @type {(value: ?number) => string} */
const scientific = (value) =>
  value ? formatted({ notation: "scientific", maximumFractionDigits: 1 }, value).replace("E", "e") : number(value);

/** Such as "$ 86.91 billion". @type {(value: number) => string} */
const money = (value) =>
  `${UNITS.money} ${Math.abs(value) < 1e6 ? number(value, 0) : formatted({ notation: "compact", compactDisplay: "long", maximumFractionDigits: 2 }, value)}`;

/** @type {(share: ?number, decimals?: number) => string} */
const percent = (share, decimals = 1) => (share == null ? "–" : `${number(100 * share, decimals)}%`);

const MONTH_NAMES = t("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec", "jan fev mar abr mai jun jul ago set out nov dez").split(" ");
/** Months since year 0 of a "2021-01". @type {(month: string) => number} */
const monthIndex = (month) => Number(month.slice(0, -3)) * 12 + Number(month.slice(-2)) - 1;
/** The month `later` months after a "2021-01", for reading. @type {(month: string, later?: number) => string} */
function monthName(month, later = 0) {
  const index = monthIndex(month) + later;
  return `${MONTH_NAMES[index % 12]}${t(" ", "/")}${Math.floor(index / 12)}`;
}
/** @type {(month: string, count: number) => string} */
const monthSpan = (month, count) =>
  count > 1 ? `${monthName(month)} ${t("to", "a")} ${monthName(month, count - 1)}` : monthName(month);

/** A series that may have been stored as its one value. @type {(values: number[] | ?number, count: number) => number[]} */
const expand = (values, count) => (Array.isArray(values) ? values : Array(count).fill(values));
/** @type {(values: number[]) => number} */
const sum = (values) => values.reduce((total, value) => total + value, 0);
/** @type {(values: number[]) => number} */
const mean = (values) => sum(values) / values.length;
/** Month by month; a gap where the whole is nothing. @type {(parts: number[] | number, wholes: number[] | number) => (?number)[]} */
const percentages = (parts, wholes) => expand(wholes, DATA.months).map((whole, i) => (whole > 0 ? (100 * (parts[i] ?? parts)) / whole : null));
/** @type {(values: number[]) => number} */
const largest = (values) => values.reduce((most, value) => Math.max(most, value), -Infinity);

/** Gives `node` attributes, `on…` listeners and children; absent ones are skipped. @type {(node: Element, attributes: Object, children: any[]) => Element} */
function furnish(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value != null) node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child != null && child !== false) node.append(child);
  return node;
}
/** @type {(tag: string, attributes?: Object, ...children: any[]) => HTMLElement} */
const el = (tag, attributes = {}, ...children) => furnish(document.createElement(tag), attributes, children);

const NAV = el("nav");
const MAIN = el("main");

/** A what-if as the summary lists it, in words and as its flag. @type {(text: string) => any[]} */
function whatIfInWords(text) {
  const [, what, scaled, factor] = text.match(/^scale (load|wind|solar|inflows|fuel)(?::(.*))?=([^=]+)$/) ?? [];
  const [, filled, share] = text.match(/^initial-storage (?:(.*)=)?([^=]+)$/) ?? [];
  const exactly = (digits) => formatted({ maximumSignificantDigits: 15 }, Number(digits));
  const names = {
    load: t("load", "carga"), wind: t("wind generation", "geração eólica"), solar: t("solar generation", "geração solar"),
    inflows: t("inflows and their long-term mean", "afluências e MLT"), fuel: t("thermal plants' costs", "custos das térmicas"),
  };
  const words = (Number(factor) >= 0 && `${names[what]} × ${exactly(factor)}`)
    || (Number(share) >= 0 && t(`lakes start at ${exactly(share)}% of their useful volume`, `reservatórios partem de ${exactly(share)}% do volume útil`))
    || (text.startsWith("changes ") && t("more dated changes", "mais modificações datadas"));
  const area = scaled ?? filled;
  return words ? [words, area && ` (${area})`, " ", el("code", {}, `--${text}`)] : [text];
}

/** Starts the page. `facts` is the line under the title. @type {(title: string, facts: string[], badge?: {text: string, tone: "good" | "warn" | "bad"}) => void} */
function heading(title, facts, badge) {
  document.body.append(
    el("header", {},
      el("div", { class: "title" }, el("h1", {}, title), badge && el("span", { id: "status", class: `badge ${badge.tone}` }, badge.text)),
      el("p", {}, facts.join("  ·  ")),
      DATA.what_ifs.length > 0 && list(DATA.what_ifs.map((text) => [el("b", {}, t("What if: ", "E se: ")), whatIfInWords(text)]), { id: "what-ifs" })),
    el("div", { class: "bar" }, NAV),
    MAIN,
    el("footer", {}, document.querySelector("meta[name=generator]").content, "  ·  ",
      t("Drag across a chart to zoom, double-click to return, click a legend entry to hide it.",
        "Arraste sobre um gráfico para ampliar, clique duas vezes para voltar, clique na legenda para ocultar uma série."),
      MONEY === "$" && " $ is the case's money."));
}

/** Adds a section and its link. @type {(id: string, title: string, ...children: any[]) => HTMLElement} */
function section(id, title, ...children) {
  NAV.append(el("a", { href: `#${id}` }, title));
  return MAIN.appendChild(el("section", { id }, el("h2", {}, title), children));
}

/** A headline figure; put several in a `div.tiles`. @type {(label: string, value: string, detail?: any, tone?: string) => HTMLElement} */
const tile = (label, value, detail, tone = "") =>
  el("div", { class: `card tile ${tone}` }, el("h3", {}, label), el("strong", {}, value), el("div", { class: "note" }, detail));

/** A titled box; put several in a `div.grid`. @type {(title: string, ...children: any[]) => HTMLElement} */
const card = (title, ...children) => el("div", { class: "card" }, el("h3", {}, title), children);

/** A card that has an id and a tone. @type {(id: string, tone: string, title: any, ...children: any[]) => HTMLElement} */
const notice = (id, tone, title, ...children) => furnish(card(title, children), { id, class: `card ${tone}` }, []);

/** @type {(label: string, value: string) => HTMLElement} */
const pair = (label, value) => el("div", { class: "pair" }, el("span", {}, label), el("span", {}, value));

/** @type {(items: any[], attributes?: Object) => HTMLElement} */
const list = (items, attributes = {}) => el("ul", attributes, items.filter(Boolean).map((item) => el("li", {}, item)));

/** What was lost or filled in on the way from the input, in the reader's own words. @type {() => HTMLElement | false} */
const warningsNotice = () => DATA.warnings.length > 0
  && notice("warnings", "warn", t("Warnings about the input", "Avisos sobre os dados de entrada (em inglês)"), list(DATA.warnings, { lang: "en" }));

/** Whether a subsystem only passes power on, so that nobody pays its price. @type {(area: {name: string}) => boolean} */
const isTransit = (area) => DATA.transit.includes(area.name);

// What is too wide for its card is restyled as a list: a table's rows, or a diagram's rivers.
const fitting = new ResizeObserver((entries) => requestAnimationFrame(() => {
  for (const { target } of entries) {
    if (!target.isConnected) fitting.unobserve(target);
    if (target.dataset.width === String(target.offsetWidth)) continue;
    target.dataset.width = target.offsetWidth;
    target.classList.remove("stacked");
    target.classList.toggle("stacked", target.scrollWidth > target.clientWidth);
  }
}));

/** A table; columns whose place is in `textColumns` align left. @type {(headers: string[], rows: any[][], textColumns?: number[]) => HTMLElement} */
function table(headers, rows, textColumns = [0]) {
  const line = (tag, cells) => el("tr", {}, cells.map((cell, i) =>
    el(tag, { class: textColumns.includes(i) ? "text" : null, "data-label": headers[i] }, el("span", {}, cell))));
  const box = el("div", { class: "scroll" }, el("table", {}, el("thead", {}, line("th", headers)), el("tbody", {}, rows.map((row) => line("td", row)))));
  fitting.observe(box);
  return box;
}

/** Buttons of which one is chosen; calls `choose(0)` at once. @type {(labels: string[], choose: (index: number) => void) => HTMLElement} */
function tabs(labels, choose) {
  const pick = (index) => {
    buttons.forEach((button, i) => button.setAttribute("aria-pressed", i === index));
    choose(index);
  };
  const buttons = labels.map((label, i) => el("button", { type: "button", onclick: () => pick(i) }, label));
  pick(0);
  return el("div", { class: "tabs" }, buttons);
}

/** The cards of one of `all`, and the buttons that choose it. @type {(all: {name: string}[], draw: (area: Object) => any[], layout: string) => HTMLElement[]} */
function areaTabs(all, draw, layout) {
  const areas = all.filter((area) => !isTransit(area));
  const cards = el("div", { class: layout });
  return [tabs(areas.map(areaName), (tab) => cards.replaceChildren(...draw(areas[tab]).filter(Boolean))), cards];
}
