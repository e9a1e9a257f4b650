// Finds types, rules, words, features and predicates, and shows the one that is chosen.

import { ask } from "./api.js";
import { showDefinition } from "./definition.js";
import { addressWith, button, counted, div, fill, h, span } from "./dom.js";
import { matrixPanel } from "./matrix.js";

const KINDS = {
  entry: "entries",
  type: "types",
  rule: "rules",
  feature: "features",
  predicate: "predicates",
  instance: "instances",
};

/** The last hit that was clicked, which may be one of several with its name. */
let clicked = "";

/** @param {import("./api.js").Name} name */
const identify = ({ kind, name, nth }) => `${kind} ${nth} ${name}`;

/** @param {string} query */
export function lookupView(query) {
  const [kinds, list, middle, right] = [div("tools kinds"), div("list"), div("column"), div("column tall")];
  const placeholder = "Any name, or a word";
  const search = h("input", { type: "search", value: query, placeholder, ariaLabel: placeholder, spellcheck: false });
  /** @type {string | undefined} */
  let kind;

  /** @param {import("./api.js").Name} name */
  function show(name) {
    list.querySelectorAll("button").forEach((row) => (row.ariaPressed = String(row.value === identify(name))));
    fill(right);
    if (name.kind !== "predicate") {
      const matrix = matrixPanel("definition", "");
      fill(right, matrix.element);
      matrix.show({ kind: "definition", name });
    }
    void showDefinition(middle, name, (next) => (clicked = identify(next)));
  }

  /** @param {import("./api.js").Answers["names"]["hits"][0]} hit */
  function row({ name, words, type }) {
    const choose = () => {
      clicked = identify(name);
      history.replaceState(null, "", addressWith({ name: name.name }));
      show(name);
    };
    const about = words === null ? name.kind : `“${words}” ${type}`;
    const caption = [name.name, span("aside", about)];
    return div("row", button(caption, choose, { value: identify(name), title: `${name.name}: ${about}` }));
  }

  async function find() {
    const answer = await ask(list, "names", { query: search.value, kind });
    if (!answer) {
      return;
    }
    const present = Object.entries(KINDS).filter(([own]) => answer.counts[own] > 0 || own === kind);
    const filters = present.map(([own, plural]) => {
      const choose = () => {
        kind = kind === own ? undefined : own;
        void find();
      };
      return button(counted(answer.counts[own], own, plural), choose, { ariaPressed: String(own === kind) });
    });
    const rest = answer.count - answer.hits.length;
    fill(kinds, filters);
    fill(
      list,
      answer.hits.map(row),
      rest > 0 && div("note", `and ${counted(rest, "other")}`),
      answer.count === 0 && div("note", "Nothing has that name."),
    );
    const names = answer.hits.map((hit) => hit.name);
    const first = names.find((name) => name.name === search.value && identify(name) === clicked) ?? names.at(0);
    if (first) {
      show(first);
    }
  }

  search.oninput = () => {
    history.replaceState(null, "", addressWith({ name: search.value }));
    void find();
  };
  void find();
  const finder = h("section", { className: "card" }, h("header", {}, search, kinds), list);
  return div("columns", div("column narrow tall", finder), middle, right);
}
