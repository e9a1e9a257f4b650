// The chart, and a bench on which to try a rule with daughters from it.

import { ask } from "./api.js";
import { button, card, counted, div, fill, h, span } from "./dom.js";
import { explanationView } from "./explanation.js";
import { matrixPanel } from "./matrix.js";
import { treePanel } from "./tree.js";

/** @typedef {import("./api.js").Item & {caption: string}} Daughter */

/** The words of a longer sentence are turned upright, so that its columns are narrow. */
const MOST_LEVEL_WORDS = 12;
const KINDS = { phrase: "Phrase rules", lexical: "Lexical rules", root: "Roots" };

/** @type {{sentence: string, cell?: {start: number, end: number}, rule: string, daughters: Daughter[]}} */
let choice = { sentence: "", rule: "", daughters: [] };

/**
 * @param {import("./api.js").Answers["chart"]} chart
 * @param {(cell: {start: number, end: number}) => void} choose
 */
function table({ words, cells }, choose) {
  const heads = words.map((word) => h("th", { scope: "col" }, span("", word)));
  const widths = [...new Set(cells.map(({ start, end }) => end - start))].sort((a, b) => b - a);
  const largest = Math.max(1, ...cells.map((cell) => cell.size));
  const bySpan = new Map(cells.map((cell) => [`${cell.start}-${cell.end}`, cell]));
  /** @type {(start: number, end: number) => void} */
  const light = (start, end) => heads.forEach((head, at) => head.classList.toggle("lit", start <= at && at < end));
  const rest = () => light(choice.cell?.start ?? 0, choice.cell?.end ?? 0);

  /** @type {(start: number, end: number) => HTMLElement} */
  const cell = (start, end) => {
    const size = bySpan.get(`${start}-${end}`)?.size;
    if (!size) {
      return h("td", { className: end <= words.length ? "vacant" : "" });
    }
    const pick = button(`${size}`, () => {
      element.querySelectorAll("button").forEach((other) => (other.ariaPressed = String(other === pick)));
      choose({ start, end });
    });
    pick.title = `${start}-${end}`;
    pick.ariaPressed = String(choice.cell?.start === start && choice.cell.end === end);
    pick.style.setProperty("--heat", `${Math.round(8 + (32 * Math.log(size)) / Math.log(largest + 1))}%`);
    pick.onmouseenter = () => light(start, end);
    pick.onmouseleave = rest;
    return h("td", {}, pick);
  };
  const rows = widths.map((width) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, `${width}`),
      words.map((_, start) => cell(start, start + width)),
    ),
  );
  const element = h(
    "table",
    { className: words.length > MOST_LEVEL_WORDS ? "chart long" : "chart" },
    rows,
    h("tr", {}, h("td"), heads),
  );
  rest();
  return element;
}

/**
 * @param {string} sentence
 * @param {import("./api.js").Grammar} grammar
 */
export function chartView(sentence, grammar) {
  if (choice.sentence !== sentence) {
    choice = { sentence, rule: choice.rule, daughters: [] };
  }
  const [grid, list, listTitle] = [div("drawing"), div("list"), span("", "Constituents")];
  const [bench, outcome] = [div("chips"), div("holder")];

  /** @param {import("./api.js").Item} item */
  function showItem(item) {
    /** @type {import("./api.js").TreeName} */
    const tree = { kind: "item", item };
    const matrix = matrixPanel("item", sentence);
    /** @param {number} node */
    const choose = (node) => matrix.show({ kind: "node", tree, node });
    const drawn = treePanel("Constituent", { sentence, tree }, choose, 0);
    fill(outcome, div("columns", div("column", drawn.element), div("column tall", matrix.element)));
    choose(0);
    void drawn.drawn.then(() => outcome.scrollIntoView({ block: "nearest" }));
  }

  function tryRule() {
    const { rule, daughters } = choice;
    const arity = grammar.rules.find(({ name }) => name === rule)?.arity ?? 1;
    const chips = daughters.map((daughter) => {
      const remove = () => {
        choice.daughters = daughters.filter((other) => other !== daughter);
        tryRule();
      };
      return button(`${daughter.caption} ×`, remove, { title: "Remove this daughter" });
    });
    const missing = arity - daughters.length;
    fill(bench, chips, rule && missing > 0 && span("aside", `add ${counted(missing, "daughter")} from the chart`));
    fill(outcome, rule && missing <= 0 && explanationView(sentence, { kind: "attempt", rule, daughters }));
  }

  /** @param {{start: number, end: number}} cell */
  async function showCell(cell) {
    choice.cell = cell;
    const answer = await ask(list, "cell", { sentence, ...cell });
    if (!answer) {
      return;
    }
    fill(listTitle, `“${answer.text}”`, span("aside", `${cell.start}-${cell.end}`));
    const rows = answer.items.map(({ label, name, daughters }, index) => {
      const item = { ...cell, index };
      const use = () => {
        const apart = choice.daughters.filter(({ start, end }) => end <= cell.start || start >= cell.end);
        const daughter = { ...item, caption: `[${label} ${answer.text}]` };
        choice.daughters = [...apart, daughter].sort((a, b) => a.start - b.start || a.end - b.end);
        tryRule();
      };
      const caption = [h("b", {}, label), label !== name && name, span("aside", daughters.join(" + "))];
      return div(
        "row",
        button(caption, () => showItem(item)),
        button("Use as daughter", use, { className: "use" }),
      );
    });
    const none = rows.length === 0 && "None: on whole signs, every derivation here fails.";
    fill(list, rows, (none || answer.more) && div("note", none || `These are the best ${rows.length}.`));
  }

  const groups = Object.entries(KINDS).map(([kind, label]) => {
    const rules = grammar.rules.filter((rule) => rule.kind === kind).map(({ name }) => name);
    return (
      rules.length > 0 &&
      h(
        "optgroup",
        { label },
        rules.sort().map((name) => new Option(name, name)),
      )
    );
  });
  const rules = h("select", { ariaLabel: "Rule" }, new Option("Pick a rule…", ""), groups);
  rules.value = choice.rule;
  rules.onchange = () => {
    choice.rule = rules.value;
    tryRule();
  };
  void ask(grid, "chart", { sentence }).then((chart) => chart && fill(grid, table(chart, showCell)));
  if (choice.cell) {
    void showCell(choice.cell);
  } else {
    fill(list, div("note", "Click a cell. It stands above the first word of its span, in the row of its length."));
  }
  tryRule();
  const side = div("column", card(listTitle, [], list), div("bar bench", h("strong", {}, "Try a rule"), rules, bench));
  return div("view", div("columns", div("column wide", card("Chart", [], grid)), side), outcome);
}
