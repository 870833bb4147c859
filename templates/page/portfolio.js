// A portfolio's page. Users' text is only ever set as text.

/** Laying out the rows is most of the time that a filter takes. */
const ROWS = 50;
/** A column with more values than this is searched, and gets no list. */
const MOST_CHOICES = 500;
/** @type {Record<Region | "none", {colour: string, sign: string, corners: number}>} */
const MARKS = {
  unacceptable: { colour: "#96201c", sign: "●", corners: 10 },
  intense_scrutiny: { colour: "#96201c", sign: "◆", corners: 4 },
  alarp: { colour: "#b06e00", sign: "▲", corners: 3 },
  broadly_acceptable: { colour: "#2e703e", sign: "▼", corners: -3 },
  none: { colour: "#56606b", sign: "◆", corners: 4 },
};

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {(Node | string)[]} children
 */
function make(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/** @param {number} value */
function scientific(value) {
  const [digits, power] = value.toExponential(2).split("e");
  const raised = String(Number(power)).replace(/./g, (sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(sign)] ?? "⁻");
  return value === 0 ? "0" : power === "+0" ? `${digits}` : `${digits} × 10${raised}`;
}

const thousands = new Intl.NumberFormat("en");
/** @param {number} value */
const whole = (value) => thousands.format(Math.round(value));
/** @param {number} share */
const percent = (share) => (share > 0 && share < 0.0005 ? "<0.1%" : `${(100 * share).toFixed(1)}%`);
/** @param {string} text Case and accents make no difference to a search. */
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
/** @param {Slope[]} slopes @param {(slope: Slope) => number | undefined} value */
const sum = (slopes, value) => slopes.reduce((total, slope) => total + (value(slope) ?? 0), 0);
/** @param {[string, Node | string][]} pairs */
const terms = (pairs) => pairs.map(([term, value]) => make("div", make("dt", term), make("dd", value)));

/** @type {Page} */
const page = JSON.parse(byId("data").textContent);
const allPll = sum(page.slopes, (it) => it.pll);
const money = page.currency ? `, ${page.currency}` : "";
const collator = new Intl.Collator("en", { numeric: true });
/** @param {number} verdict */
const markOf = (verdict) => MARKS[page.verdicts[verdict]?.region ?? "none"];
/** @param {number} verdict */
const nameOf = (verdict) => page.verdicts[verdict]?.name ?? "";

/** @type {Column} */
const rank = { heading: "Rank", value: (it) => it.rank, write: whole };
/** @type {Column} */
const identity = { heading: "Slope", value: (it) => it.id };
/** @type {Column} */
const verdict = { heading: "Verdict", value: (it) => it.verdict };
/** @type {Column[]} */
const candidates = [
  rank,
  identity,
  { heading: "Name", value: (it) => it.name },
  verdict,
  { heading: "PLL per year", value: (it) => it.pll, write: scientific },
  { heading: "Share", value: (it) => it.pll && it.pll / allPll, write: percent },
  { heading: "Individual risk", value: (it) => it.individual, write: scientific },
  ...page.columns.map(([heading, isFiltered], at) => ({
    heading,
    isFiltered,
    value: (/** @type {Slope} */ it) => it.cells[at],
  })),
  { heading: "Work", value: (it) => it.work?.option, isFiltered: true },
  { heading: `Capital${money}`, value: (it) => it.work?.capital, write: whole },
  { heading: "Year", value: (it) => it.work?.year, write: String, isFiltered: true },
  { heading: "After the works", value: (it) => it.after, isFiltered: true },
];
const columns = candidates.filter((column) => page.slopes.some((it) => (column.value(it) ?? "") !== ""));

const state = {
  /** Every slope, in the order of the table. */
  sorted: page.slopes,
  shown: page.slopes,
  first: 0,
  order: { column: rank, sign: 1 },
  /** @type {Slope | undefined} */
  chosen: undefined,
};

/** @param {number} at */
function signed(at) {
  const sign = make("span", `${markOf(at).sign}\u00a0`);
  sign.style.color = markOf(at).colour;
  sign.ariaHidden = "true";
  return make("span", sign, nameOf(at));
}

/** @param {Column} column @param {Slope} slope @returns {Node | string} */
function written(column, slope) {
  if (column === verdict) {
    return make("span", signed(slope.verdict), make("small", slope.caveat ? ` (${slope.caveat})` : ""));
  }
  const value = column.value(slope) ?? "";
  return typeof value === "number" && column.write ? column.write(value) : String(value);
}

// The table

/** @param {Slope} slope */
function row(slope) {
  const cells = columns.map((column) => {
    const cell = make("td", column === identity ? make("button", slope.id || "(no id)") : written(column, slope));
    cell.classList.toggle("number", column.write !== undefined);
    return cell;
  });
  const element = make("tr", ...cells);
  element.ariaCurrent = slope === state.chosen ? "true" : null;
  element.onclick = () => choose(slope);
  return element;
}

function showRows() {
  const { shown, first } = state;
  const last = Math.min(first + ROWS, shown.length);
  byId("rows").replaceChildren(...shown.slice(first, last).map(row));
  byId("range").textContent = last ? `${whole(first + 1)} to ${whole(last)} of ${whole(shown.length)}` : "No slope matches";
  byId("previous").ariaDisabled = String(first === 0);
  byId("next").ariaDisabled = String(last === shown.length);
}

/** @param {number} step */
function turn(step) {
  const first = state.first + step * ROWS;
  if (first >= 0 && first < state.shown.length) {
    state.first = first;
    showRows();
  }
}

/** Numbers start from the highest, and empty cells always come last. @param {Column} column */
function sortBy(column) {
  const isFalling = column.write !== undefined && column !== rank && column.write !== String;
  const sign = column === state.order.column ? -state.order.sign : isFalling ? -1 : 1;
  const keyed = page.slopes.map((slope) => ({ slope, key: column.value(slope) ?? "" }));
  keyed.sort(({ key: a }, { key: b }) => {
    if (a === "" || b === "") return Number(a === "") - Number(b === "");
    return sign * (typeof a === "number" && typeof b === "number" ? a - b : collator.compare(String(a), String(b)));
  });
  state.sorted = keyed.map((it) => it.slope);
  state.order = { column, sign };
  filter();
}

const headings = columns.map((column) => {
  const heading = make("th", make("button", column.heading));
  heading.scope = "col";
  heading.classList.toggle("number", column.write !== undefined);
  heading.onclick = () => sortBy(column);
  return heading;
});

// The chosen slope

/** @type {Element | null} */
let opener = null;

/** @param {Slope} slope */
function choose(slope) {
  state.chosen = slope;
  opener = document.activeElement;
  [...byId("rows").children].forEach((it, at) => (it.ariaCurrent = state.shown[state.first + at] === slope ? "true" : null));
  /** @type {Column[]} */
  const more = [
    { heading: "Lives that it saves per year", value: (it) => it.work?.saved, write: scientific },
    { heading: "Its cost", value: (it) => (it.work?.isDisproportionate ? "Grossly disproportionate" : "") },
    { heading: "Mean PLL per year", value: (it) => it.mean, write: scientific },
    { heading: "Model", value: (it) => it.model },
  ];
  const filled = [...columns, ...more].filter((it) => ![identity, verdict].includes(it) && (it.value(slope) ?? "") !== "");
  const notes = make("ul", ...slope.notes.map((at) => make("li", page.notes[at] ?? "")));
  const figures = make("dl", ...terms(filled.map((it) => [it.heading, written(it, slope)])));
  const parts = [make("h2", slope.id), make("p", written(verdict, slope)), notes, figures];
  if (slope.folder !== undefined) {
    const link = make("a", "Open its report");
    link.href = `slopes/${encodeURIComponent(slope.folder)}/report.pdf`;
    parts.splice(2, 0, make("p", link, make("small", " (it is there unless the run chose other slopes)")));
  }
  byId("details").replaceChildren(...parts);
  byId("details").focus();
  draw();
}

// The filters, and the totals that follow them

const search = /** @type {HTMLInputElement} */ (byId("search"));
const texts = new Map(
  page.slopes.map((it) => [it, folded([it.id, it.name, it.model, it.work?.option, ...it.cells].join("\n"))]),
);

/** `North` and `north` are one district, as in the report. @param {Column} column @param {Slope} slope */
const choiceOf = (column, slope) => String(column.value(slope) ?? "").toLowerCase();

const lists = columns.flatMap((column) => {
  if (column !== verdict && !column.isFiltered) return [];
  const examples = new Map(page.slopes.toReversed().map((it) => [choiceOf(column, it), it]));
  if (examples.size > MOST_CHOICES) return [];
  const choices = [...examples].sort(([a], [b]) => collator.compare(a, b));
  const label = (/** @type {Slope} */ it) => (column === verdict ? nameOf(it.verdict) : String(column.value(it) ?? ""));
  const list = make("select", make("option", "All"), ...choices.map(([, it]) => make("option", label(it) || "(none)")));
  byId("clear").before(make("label", column.heading, list));
  return [{ column, list, choices: choices.map(([choice]) => choice) }];
});

function showTotals() {
  const { shown } = state;
  const pll = sum(shown, (it) => it.pll);
  const gravest = sum(shown, (it) => Number(page.verdicts[it.verdict]?.region === "unacceptable"));
  const unassessed = sum(shown, (it) => Number(it.pll === undefined));
  const unjudged = sum(shown, (it) => Number(it.pll !== undefined && !page.verdicts[it.verdict]?.region));
  /** @type {[string, string][]} */
  const totals = [
    [unassessed ? `Slopes, with ${whole(unassessed)} not assessed` : "Slopes", whole(shown.length)],
    [unjudged ? `Above a limit, with ${whole(unjudged)} not judged` : "Above a limit", whole(gravest)],
    [`PLL per year${unassessed ? " (incomplete)" : ""}`, scientific(pll)],
    ["Share of the total", percent(allPll && pll / allPll)],
  ];
  if (page.hasProgramme) {
    totals.push([`Capital of their works${money}`, whole(sum(shown, (it) => it.work?.capital))]);
    totals.push(["PLL after the works", scientific(Math.max(0, pll - sum(shown, (it) => it.work?.saved)))]);
  }
  byId("totals").replaceChildren(...terms(totals));
}

function filter() {
  const words = folded(search.value).split(/\s+/).filter(Boolean);
  const active = lists.filter(({ list }) => list.selectedIndex > 0);
  const wanted = active.map(({ column, list, choices }) => ({ column, choice: choices[list.selectedIndex - 1] }));
  state.shown = state.sorted.filter(
    (it) => wanted.every(({ column, choice }) => choiceOf(column, it) === choice) && words.every((word) => texts.get(it)?.includes(word)),
  );
  state.first = 0;
  const direction = state.order.sign > 0 ? "ascending" : "descending";
  headings.forEach((it, at) => (it.ariaSort = columns[at] === state.order.column ? direction : null));
  showTotals();
  showRows();
  draw();
}

// The map

const canvas = /** @type {HTMLCanvasElement} */ (byId("map"));
/** Its centre, its pixels to a unit northwards, and the length of a unit eastwards beside that. */
const view = { x: 0, y: 0, scale: 1, squeeze: 1 };

/** The map's size in plain numbers, which are quicker to read than those of its box. */
function measured() {
  const { width, height } = canvas.getBoundingClientRect();
  return { width, height };
}

/** @param {Point} point @param {{width: number, height: number}} box @returns {Point} */
const onScreen = ([x, y], box) => [
  box.width / 2 + (x - view.x) * view.scale * view.squeeze,
  box.height / 2 - (y - view.y) * view.scale,
];

/** @param {CanvasRenderingContext2D} pen @param {number} height */
function drawScale(pen, height) {
  const metres = (page.isGeographic ? 111195 : 1) / view.scale;
  const length = 10 ** Math.floor(Math.log10(160 * metres));
  const unit = length >= 1000 ? `${length / 1000} km` : `${length} m`;
  pen.fillStyle = "#1b1f24";
  pen.fillRect(12, height - 12, length / metres, 2);
  pen.fillText(page.isGeographic ? unit : `${length} on the grid`, 12, height - 18);
}

function draw() {
  const [box, pen] = [measured(), /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"))];
  [canvas.width, canvas.height] = [box.width * devicePixelRatio, box.height * devicePixelRatio];
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.strokeStyle = "#9aa4ae";
  for (const path of page.background) {
    pen.beginPath();
    path.forEach((point) => pen.lineTo(...onScreen(point, box)));
    pen.stroke();
  }
  // Where markers crowd, each cell of the screen shows only its gravest.
  const size = state.shown.length > 2000 ? 3 : 5.5;
  const cell = state.shown.length > 2000 ? 6 : 1;
  /** @type {Map<number, {x: number, y: number, verdict: number}>} */
  const cells = new Map();
  for (const { at, verdict } of state.shown) {
    const [x, y] = at ? onScreen(at, box) : [-1, -1];
    const key = Math.floor(x / cell) * 8192 + Math.floor(y / cell);
    const isSeen = x >= 0 && y >= 0 && x <= box.width && y <= box.height;
    if (isSeen && verdict < (cells.get(key)?.verdict ?? Infinity)) cells.set(key, { x, y, verdict });
  }
  for (const { x, y, verdict } of [...cells.values()].sort((a, b) => b.verdict - a.verdict)) {
    const { colour, corners } = markOf(verdict);
    pen.beginPath();
    for (let corner = 0; corner < Math.abs(corners); corner++) {
      const angle = (2 * Math.PI * corner) / corners;
      pen.lineTo(x + size * Math.sin(angle), y - size * Math.sign(corners) * Math.cos(angle));
    }
    pen.fillStyle = colour;
    pen.fill();
  }
  if (state.chosen?.at) {
    [pen.strokeStyle, pen.lineWidth] = ["#143c64", 2];
    pen.beginPath();
    pen.arc(...onScreen(state.chosen.at, box), 11, 0, 2 * Math.PI);
    pen.stroke();
  }
  drawScale(pen, box.height);
}

function fit() {
  const points = state.shown.flatMap(({ at }) => (at ? [at] : []));
  if (points.length === 0) return;
  const ends = (/** @type {0 | 1} */ axis) =>
    points.reduce(({ low, high }, it) => ({ low: Math.min(low, it[axis]), high: Math.max(high, it[axis]) }), {
      low: Infinity,
      high: -Infinity,
    });
  const [x, y, box] = [ends(0), ends(1), measured()];
  [view.x, view.y] = [(x.low + x.high) / 2, (y.low + y.high) / 2];
  view.squeeze = page.isGeographic ? Math.max(0.05, Math.cos((view.y * Math.PI) / 180)) : 1;
  const least = page.isGeographic ? 1e-5 : 1;
  view.scale = 0.88 / Math.max(((x.high - x.low) * view.squeeze) / box.width, (y.high - y.low) / box.height, least);
  draw();
}

/** By some pixels, and then by a factor. @param {number} right @param {number} down @param {number} zoom */
function move(right, down, zoom) {
  view.x += right / (view.scale * view.squeeze);
  view.y -= down / view.scale;
  view.scale *= zoom;
  draw();
}

/** @param {MouseEvent} event */
function chooseNearest({ offsetX, offsetY }) {
  const box = measured();
  let [nearest, least] = [/** @type {Slope | undefined} */ (undefined), 12];
  for (const slope of state.shown) {
    const [x, y] = slope.at ? onScreen(slope.at, box) : [Infinity, Infinity];
    const distance = Math.hypot(x - offsetX, y - offsetY);
    if (distance < least) [nearest, least] = [slope, distance];
  }
  if (nearest) choose(nearest);
}

function startMap() {
  /** @type {Record<string, [number, number, number]>} */
  const keys = {
    ArrowLeft: [-60, 0, 1],
    ArrowRight: [60, 0, 1],
    ArrowUp: [0, -60, 1],
    ArrowDown: [0, 60, 1],
    "+": [0, 0, 1.5],
    "=": [0, 0, 1.5],
    "-": [0, 0, 1 / 1.5],
  };
  let dragged = 0;
  canvas.onkeydown = (event) => {
    const step = event.ctrlKey || event.metaKey || event.altKey ? undefined : keys[event.key];
    if (!step) return;
    event.preventDefault();
    move(...step);
  };
  canvas.onpointerdown = () => (dragged = 0);
  canvas.onpointermove = ({ buttons, movementX, movementY }) => {
    if (buttons !== 1) return;
    dragged += Math.hypot(movementX, movementY);
    move(-movementX, -movementY, 1);
  };
  canvas.onclick = (event) => {
    if (dragged < 5) chooseNearest(event);
  };
  byId("in").onclick = () => move(0, 0, 2);
  byId("out").onclick = () => move(0, 0, 0.5);
  byId("fit").onclick = fit;
  window.onresize = draw;
  const unplaced = sum(page.slopes, (it) => Number(!it.at));
  byId("legend").append(...page.verdicts.map((_, at) => make("li", signed(at))));
  if (unplaced) byId("legend").append(make("li", `No location: ${whole(unplaced)}`));
  byId("atlas").hidden = unplaced === page.slopes.length;
}

function start() {
  const unassessed = sum(page.slopes, (it) => Number(it.pll === undefined));
  document.title = byId("title").textContent = page.title;
  byId("about").textContent = [page.client, page.date, page.isIssued ? "" : "Draft, not for issue"].filter(Boolean).join(" · ");
  byId("incomplete").hidden = unassessed === 0;
  byId("incomplete").textContent =
    `This assessment is incomplete: ${whole(unassessed)} of the ${whole(page.slopes.length)} slopes could not be assessed, and every total leaves them out.`;
  byId("headings").append(...headings);
  byId("filters").oninput = filter;
  byId("filters").onsubmit = (event) => event.preventDefault();
  // The fields are cleared only after this event.
  byId("filters").onreset = () => setTimeout(filter);
  byId("previous").onclick = () => turn(-1);
  byId("next").onclick = () => turn(1);
  byId("details").onkeydown = ({ key }) => {
    if (key === "Escape" && opener instanceof HTMLElement) opener.focus();
  };
  startMap();
  filter();
  fit();
}

start();
