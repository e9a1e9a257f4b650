// A sentence's readings, or why it has none.

import { ask } from "./api.js";
import { button, counted, div, fill, h, span } from "./dom.js";
import { explanationView } from "./explanation.js";
import { forksPanel } from "./forks.js";
import { generationPanel } from "./generation.js";
import { matrixPanel } from "./matrix.js";
import { semanticsPanel } from "./semantics.js";
import { treePanel } from "./tree.js";

const CHIPS = 12;

/** What is chosen. `rival` is the reading to compare with, or -1. */
const start = { sentence: "", reading: 0, rival: -1, node: 0, generates: false, forks: false };
let choice = start;

/** @param {string} sentence */
export function readingsView(sentence) {
  if (choice.sentence !== sentence) {
    choice = { ...start, sentence };
  }
  const view = div("view");

  /** @param {Partial<typeof start>} changes */
  async function show(changes) {
    choice = { ...choice, ...changes };
    const parse = await ask(view, "parse", { sentence, reading: Math.max(choice.reading, choice.rival) });
    const count = parse?.readings.length ?? 0;
    if (parse && count === 0) {
      fill(view, explanationView(sentence, { kind: "why" }));
    } else if (parse) {
      choice.reading = Math.min(choice.reading, count - 1);
      choice.rival = choice.rival < count && choice.rival !== choice.reading ? choice.rival : -1;
      const lead = parse.status === "parsed" ? "Note" : "The parser gave up";
      const remark = parse.message && div("problem", `${lead}: ${parse.message}`);
      fill(view, picker(parse, show), remark, panels(parse, show));
    }
  }

  void show({});
  return view;
}

/**
 * @param {import("./api.js").Answers["parse"]} parse
 * @param {(changes: Partial<typeof start>) => unknown} show
 */
function picker({ readings, more, seconds }, show) {
  /** @type {(label: string, reading: number, properties: Partial<HTMLButtonElement>) => HTMLElement} */
  const chip = (label, reading, properties) => button(label, () => show({ reading, node: 0 }), properties);
  const first = Math.max(0, Math.min(choice.reading - CHIPS / 2, readings.length - CHIPS));
  const chips = [...readings.keys()]
    .slice(first, first + CHIPS)
    .map((reading) => chip(`${reading + 1}`, reading, { ariaPressed: String(reading === choice.reading) }));
  if (readings.length > CHIPS) {
    const isLast = choice.reading + 1 === readings.length && !more;
    chips.unshift(chip("‹", choice.reading - 1, { title: "Better", disabled: choice.reading === 0 }));
    chips.push(chip("›", choice.reading + 1, { title: "Worse", disabled: isLast }));
  }
  const options = readings.map((_, at) => at !== choice.reading && new Option(`Compare with ${at + 1}`, `${at}`));
  const rival = h("select", { ariaLabel: "Compare" }, new Option("Compare with…", "-1"), options);
  rival.value = `${choice.rival}`;
  rival.onchange = () => show({ rival: Number(rival.value) });
  return div(
    "bar",
    h("strong", { className: "verdict good" }, `${more ? "more than " : ""}${counted(readings.length, "reading")}`),
    span("aside", seconds < 1 ? `${(seconds * 1000).toFixed(seconds < 0.01 ? 1 : 0)} ms` : `${seconds.toFixed(1)} s`),
    readings.length > 1 && [div("chips", chips), rival],
    readings.length > 1 &&
      button("Differences", () => show({ forks: !choice.forks }), {
        title: "Show where the readings part ways",
        ariaPressed: String(choice.forks),
      }),
    button("Generate", () => show({ generates: !choice.generates }), {
      title: "Find the sentences that mean what this reading does",
      ariaPressed: String(choice.generates),
    }),
  );
}

/**
 * @param {import("./api.js").Answers["parse"]} parse
 * @param {(changes: Partial<typeof start>) => unknown} show
 */
function panels({ readings }, show) {
  const { sentence, reading, rival } = choice;
  const matrix = matrixPanel("reading", sentence);
  const indexes = rival < 0 ? [reading] : [reading, rival];
  /** @type {import("./api.js").TreeName[]} */
  const names = indexes.map((index) => ({ kind: "reading", index }));
  const trees = names.map((tree, side) => {
    const { score, root } = readings[indexes[side]];
    const title = [`Reading ${indexes[side] + 1}`, root, score && `score ${score.toFixed(2)}`]
      .filter(Boolean)
      .join(" · ");
    /** @param {number} node */
    const choose = (node) => {
      choice.node = side === 0 ? node : 0;
      matrix.show({ kind: "node", tree, node });
    };
    return treePanel(title, { sentence, tree, against: names[1 - side] }, choose, side === 0 ? choice.node : undefined);
  });
  const columns = trees.map((tree) => div("column", tree.element));
  if (choice.forks && readings.length > 1) {
    columns[0].prepend(forksPanel(sentence, reading, (rival) => show({ rival })));
  }
  if (choice.generates) {
    columns[0].prepend(generationPanel(sentence, reading));
  }
  void Promise.all(trees.map((tree) => tree.drawn)).then((answers) =>
    answers.forEach((answer, side) => {
      if (answer?.mrs) {
        columns[side].append(semanticsPanel(sentence, indexes[side], answer.mrs, answers[1 - side]?.mrs));
      }
    }),
  );
  matrix.show({ kind: "node", tree: names[0], node: choice.node });
  return div("columns readings", columns, div("column tall", matrix.element));
}
