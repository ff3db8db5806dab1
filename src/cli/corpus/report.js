// Draws the report from the data in the page. Text from the input is only ever set as text.

/**
 * @typedef {object} Row
 * @property {number} number Its place in the input, from 1.
 * @property {string} pattern
 * @property {string} dialect
 * @property {string} flags
 * @property {string} place
 * @property {string} meta
 * @property {number} written This and the bounds are -1 for an error.
 * @property {number} lower
 * @property {number} upper
 * @property {string} rewrite
 * @property {string} keeps
 * @property {string} growth
 * @property {string} cause
 * @property {string} message
 * @property {string} [searched] Its text in lower case, once that is needed.
 *
 * @typedef {Record<string, number>} Counts
 * @typedef {{written_height: number, lower: number, upper: number, count: number}} Heights
 * @typedef {Record<"patterns" | "errors" | "exact" | "bounded" | "nested" | "nested_exact" |
 *   "nested_reducible" | "reducible" | "dfa_built" | "bideterministic", number> &
 *   Record<"dialects" | "rewrite_keeps" | "backtracking", Counts> &
 *   {heights: Heights[], errors_by_cause: Record<string, {count: number}>}} Summary
 * @typedef {{name: string, colour: string, count: number}} Segment
 * @typedef {{label: string, segments: Segment[]}} Bar
 * @typedef {object} Column
 * @property {string} title
 * @property {(row: Row) => number | string} key
 * @property {(row: Row) => (Node | string)[]} cell
 * @property {boolean} [startsHigh] The first click puts the highest on top.
 */

const PAGE_LENGTH = 100;
/** Heights from this on share a bar. */
const HIGHEST = 9;
/** The most characters of one text that are laid out. */
const LONGEST = 5000;
/** @type {Record<string, string>} */
const COLOURS = { exact: "blue", reducible: "green", bounded: "amber", error: "red", linear: "blue", polynomial: "amber", exponential: "red", unknown: "grey" };

const byId = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
const formatted = (/** @type {number} */ number) => number.toLocaleString("en");
const sum = (/** @type {{count: number}[]} */ items) => items.reduce((total, { count }) => total + count, 0);

/** @type {(tag: string, className: string, ...children: (Node | string)[]) => HTMLElement} */
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

/** Rounding never makes a share look like none or all. @type {(part: number, whole: number) => string} */
function share(part, whole) {
  if (whole === 0) return "–";
  const percent = (100 * part) / whole;
  return part === 0 || part === whole ? `${percent}%` : `${Math.min(Math.max(percent, 0.1), 99.9).toFixed(1)}%`;
}

/** Shows the characters that take no room as escapes. @type {(text: string) => (Node | string)[]} */
function visible(text) {
  const pieces = text.slice(0, LONGEST).split(/([\p{Cc}\p{Cf}\p{Zl}\p{Zp}])/u).map((piece, index) => {
    if (index % 2 === 0) return piece;
    const escape = { "\n": "\\n", "\r": "\\r", "\t": "\\t" }[piece] ?? `\\u{${piece.codePointAt(0)?.toString(16)}}`;
    return piece === "\n" ? element("span", "", element("mark", "", escape), "\n") : element("mark", "", escape);
  });
  return text.length > LONGEST ? [...pieces, element("mark", "", `and ${formatted(text.length - LONGEST)} more characters`)] : pieces;
}

/** @type {(line: string, index: number) => Row} */
function readRow(line, index) {
  const [pattern, dialect, flags, [file, lineNumber, meta], result, error] = JSON.parse(line);
  const [[written, lower, upper], rewrite, keeps, growth] = result ?? [[-1, -1, -1]];
  const [cause, message] = error ?? ["", ""];
  const found = { rewrite: rewrite ?? "", keeps: keeps ?? "", growth: growth ?? "" };
  return { number: index + 1, pattern, dialect, flags, place: `${file}:${lineNumber}`, meta: meta.slice(1, -1), written, lower, upper, cause, message, ...found };
}

/** @param {Summary} summary */
function drawShares(summary) {
  const { patterns, errors, nested, dfa_built: built } = summary;
  const analysed = patterns - errors;
  const ofNested = (/** @type {number} */ count) => (nested ? `; ${share(count, nested)} of the nested` : "");
  const tiles = [
    ["Patterns", "", formatted(patterns), `${formatted(nested)} with nested stars`],
    ["Exact", "blue", share(summary.exact, analysed), `${formatted(summary.exact)} proved${ofNested(summary.nested_exact)}`],
    ["Reducible", "green", share(summary.reducible, analysed), `${formatted(summary.reducible)} can go lower${ofNested(summary.nested_reducible)}`],
    ["Bideterministic", "", share(summary.bideterministic, built), `${formatted(summary.bideterministic)} of the ${formatted(built)} whose DFA was built`],
    ["Errors", errors ? "red" : "", formatted(errors), errors ? `${share(errors, patterns)}, left out of the shares` : "every record was read"],
  ];
  for (const [title, colour, figure, remark] of tiles) {
    byId("shares").append(element("div", "card", element("h2", "", title), element("strong", colour, figure), element("p", "remark", remark)));
  }
}

/** @type {(segments: Segment[], scale: number) => SVGElement} */
function drawBar(segments, scale) {
  const create = (/** @type {string} */ tag, /** @type {Record<string, string>} */ attributes = {}) => {
    const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    return node;
  };
  const shown = segments.filter(({ count }) => count > 0);
  const describe = (/** @type {Segment} */ { name, count }) => `${name}: ${formatted(count)}`;
  const picture = create("svg", { role: "img", "aria-label": shown.map(describe).join(", ") });
  let x = 0;
  for (const segment of shown) {
    const width = (100 * segment.count) / scale;
    const box = create("rect", { class: segment.colour, x: `${x}%`, width: `${Math.max(width, 0.4)}%`, height: "100%" });
    box.appendChild(create("title")).append(describe(segment));
    picture.append(box);
    x += width;
  }
  return picture;
}

/** Bars that are `filled` show shares, the others counts. @type {(title: string, remark: string, bars: Bar[], filled?: boolean) => void} */
function drawChart(title, remark, bars, filled = false) {
  if (bars.length === 0) return;
  const longest = Math.max(...bars.map(({ segments }) => sum(segments)));
  const cells = bars.flatMap(({ label, segments }) => [
    element("span", "", label),
    drawBar(segments, filled ? sum(segments) : longest),
    element("span", "number", formatted(sum(segments))),
  ]);
  const keys = filled ? bars[0].segments.map(({ name, colour }) => element("span", "", element("i", colour), name)) : [];
  const parts = [element("h2", "", title), element("p", "remark", remark), element("div", "bars", ...cells)];
  byId("charts").append(element("div", "card", ...parts, element("div", "legend remark", ...keys)));
}

/** @param {Summary} summary */
function drawCharts(summary) {
  /** @type {(height: (entry: Heights) => number) => [string, Heights[]][]} */
  const groups = (height) =>
    Array.from({ length: HIGHEST + 1 }, (_, level) => level).flatMap((level) => {
      const entries = summary.heights.filter((entry) => Math.min(height(entry), HIGHEST) === level);
      return entries.length ? [[level === HIGHEST ? `${level}+` : `${level}`, entries]] : [];
    });
  /** @type {(label: string, colour: string, count: number) => Bar} */
  const plain = (label, colour, count) => ({ label, segments: [{ name: label, colour, count }] });
  /** @type {(counts: Counts, colour: string) => Bar[]} */
  const ranked = (counts, colour) =>
    Object.entries(counts).sort((a, b) => b[1] - a[1]).map(([name, count]) => plain(name, COLOURS[name] ?? colour, count));

  const written = groups((entry) => entry.written_height).map(([level, entries]) => ({
    label: `written ${level}`,
    segments: [
      { name: "needs that height", colour: "blue", count: sum(entries.filter((entry) => entry.lower === entry.written_height)) },
      { name: "can go lower", colour: "green", count: sum(entries.filter((entry) => entry.upper < entry.written_height)) },
      { name: "not settled", colour: "amber", count: sum(entries.filter((entry) => entry.lower < entry.upper && entry.upper === entry.written_height)) },
    ],
  }));
  drawChart("Written against needed height", "What is proved of the patterns of each written height.", written, true);
  const needed = groups((entry) => (entry.lower === entry.upper ? entry.lower : -1)).map(([level, entries]) => plain(`needs ${level}`, "blue", sum(entries)));
  if (summary.bounded) needed.push(plain("bounded", "amber", summary.bounded));
  drawChart("Needed height", "Proved, or else known only between bounds.", needed);
  drawChart("What the rewrites keep", "Language: the same texts match. Matches: also the span. Captures: also the groups.", ranked(summary.rewrite_keeps, "green"));
  drawChart("Backtracking", "How the time of a search grows with the text, at worst.", ranked(summary.backtracking, "grey"));
  const causes = Object.entries(summary.errors_by_cause).map(([cause, { count }]) => [cause, count]);
  drawChart("Errors by cause", "Filter the table by a cause to see its rows.", ranked(Object.fromEntries(causes), "red"));
}

/** The other fields without JSON's quotes. Parsing them would round long numbers. @type {(row: Row) => string} */
function otherFields(row) {
  return row.meta.slice(0, LONGEST).replace(/"((?:[^"\\]|\\.)*)"|[:,]/g, (token, text) => text ?? `${token} `);
}

/** @param {Row} row */
function patternCell(row) {
  const parts = [element("code", "pattern", ...visible(row.pattern))];
  if (row.rewrite) parts.push(element("code", "rewrite", ...visible(row.rewrite)));
  if (row.cause) parts.push(element("p", "red", ...visible(row.message)));
  const fields = otherFields(row);
  const origin = [row.place, fields.length > 300 ? `${fields.slice(0, 300)}…` : fields].filter(Boolean).join(" · ");
  return [...parts, element("p", "remark", ...visible(origin))];
}

/** @type {(summary: Summary) => Column[]} */
function columnsOf(summary) {
  const status = (/** @type {Row} */ row) => (row.cause ? "error" : row.lower === row.upper ? "exact" : "bounded");
  const tinted = (/** @type {string} */ word) => (word ? [element("span", word === "exact" || word === "linear" ? "" : COLOURS[word], word)] : []);
  const needed = (/** @type {Row} */ row) => element("span", row.upper < row.written ? "green" : "", row.lower === row.upper ? `${row.upper}` : `${row.lower} to ${row.upper}`);
  /** @type {Column[]} */
  const columns = [
    { title: "#", key: (row) => row.number, cell: (row) => [`${row.number}`] },
    { title: "Pattern", key: (row) => row.pattern, cell: patternCell },
    { title: "Dialect", key: (row) => row.dialect, cell: (row) => visible(row.flags ? `${row.dialect} /${row.flags.slice(0, 12)}` : row.dialect) },
    { title: "Written", startsHigh: true, key: (row) => row.written, cell: (row) => (row.cause ? [] : [`${row.written}`]) },
    { title: "Needed", startsHigh: true, key: (row) => row.upper + row.lower / 1000, cell: (row) => (row.cause ? [] : [needed(row)]) },
    { title: "Status", key: status, cell: (row) => tinted(status(row)) },
    { title: "Keeps", startsHigh: true, key: (row) => ["language", "matches", "captures"].indexOf(row.keeps), cell: (row) => (row.keeps ? [row.keeps] : []) },
  ];
  if (Object.keys(summary.backtracking).length > 0) {
    const key = (/** @type {Row} */ row) => ["linear", "unknown", "polynomial", "exponential"].indexOf(row.growth);
    columns.push({ title: "Backtracking", startsHigh: true, key, cell: (row) => tinted(row.growth) });
  }
  return columns;
}

/** @type {Record<string, (row: Row) => boolean>} */
const KINDS = {
  "All results": () => true,
  Nested: (row) => row.written > 1,
  Reducible: (row) => row.upper < row.written,
  Exact: (row) => !row.cause && row.lower === row.upper,
  Bounded: (row) => row.lower < row.upper,
  Errors: (row) => row.cause !== "",
};

/** Only one page of rows is ever laid out. @type {(rows: Row[], summary: Summary) => void} */
function drawTable(rows, summary) {
  const columns = columnsOf(summary);
  const [search, kind, dialect, previous, next] = ["search", "kind", "dialect", "previous", "next"].map(byId);
  let [sorted, chosen, start] = [rows, rows, 0];

  function showPage() {
    const page = chosen.slice(start, start + PAGE_LENGTH);
    const cell = (/** @type {Row} */ row, /** @type {Column} */ column) => {
      const node = element("td", "", ...column.cell(row));
      node.dataset.title = column.title;
      return node;
    };
    byId("body").replaceChildren(...page.map((row) => element("tr", "", ...columns.map((column) => cell(row, column)))));
    byId("count").textContent = page.length ? `${formatted(start + 1)}–${formatted(start + page.length)} of ${formatted(chosen.length)}` : "No patterns match";
    previous.disabled = start === 0;
    next.disabled = start + PAGE_LENGTH >= chosen.length;
  }

  function filter() {
    const [text, isOfKind, name] = [search.value.toLowerCase(), KINDS[kind.value], dialect.value];
    const holdsText = (/** @type {Row} */ row) =>
      (row.searched ??= [row.pattern, row.rewrite, row.cause, row.message, row.growth, row.place, otherFields(row)].join("\n").toLowerCase()).includes(text);
    chosen = sorted.filter((row) => isOfKind(row) && (!name || row.dialect === name) && (!text || holdsText(row)));
    start = 0;
    showPage();
  }

  /** @type {(column: Column, heading: HTMLElement) => void} */
  function sortBy(column, heading) {
    const isDescending = heading.ariaSort ? heading.ariaSort === "ascending" : column.startsHigh;
    for (const other of headings) other.ariaSort = null;
    heading.ariaSort = isDescending ? "descending" : "ascending";
    const [keys, sign] = [rows.map(column.key), isDescending ? -1 : 1];
    const order = rows.map((_, index) => index).sort((a, b) => (keys[a] < keys[b] ? -sign : keys[a] > keys[b] ? sign : 0));
    sorted = order.map((index) => rows[index]);
    filter();
  }

  const headings = columns.map((column) => {
    const heading = element("th", "", element("button", "", column.title));
    heading.onclick = () => sortBy(column, heading);
    return heading;
  });
  byId("columns").append(...headings);
  kind.append(...Object.keys(KINDS).map((name) => new Option(name)));
  const dialects = [...new Set(rows.map((row) => row.dialect))].filter(Boolean).sort();
  dialect.append(new Option("All dialects", ""), ...dialects.map((name) => new Option(name)));
  search.oninput = kind.onchange = dialect.onchange = filter;
  const turn = (/** @type {number} */ pages) => () => {
    start += pages * PAGE_LENGTH;
    showPage();
    byId("patterns").scrollIntoView();
  };
  [previous.onclick, next.onclick] = [turn(-1), turn(1)];
  const written = columns.findIndex(({ title }) => title === "Written");
  sortBy(columns[written], headings[written]);
}

/** @type {[string[], Summary]} */
const [files, summary] = JSON.parse(byId("summary").textContent ?? "");
const names = files.slice(0, 5).map((name) => (name === "-" ? "standard input" : name));
byId("files").append(...visible(names.join(", ") + (files.length > 5 ? ` and ${files.length - 5} more` : "")));
drawShares(summary);
drawCharts(summary);
drawTable((byId("rows").textContent ?? "").split("\n").filter(Boolean).map(readRow), summary);
