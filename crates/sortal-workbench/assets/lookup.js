// Types, rules and words: the definition, the place in the hierarchy, and the full constraint.

import { ask } from "./api.js";
import { addressWith, button, card, counted, dataAt, div, drawing, fill, h, nameLink, reveal, span } from "./dom.js";
import { matrixPanel } from "./matrix.js";

/** The last hit that was clicked, which may be one of several with its name. */
let clicked = "";

/**
 * @param {HTMLElement} column
 * @param {import("./api.js").Name} name
 */
async function showDefinition(column, name) {
  const answer = await ask(column, "definition", { name });
  if (!answer) {
    return;
  }
  const pieces = answer.pieces.flatMap(({ file, line, text, documentation }) => [
    documentation && h("p", { className: "documentation" }, documentation),
    div("place", `${file}:${line}`),
    h("pre", {}, text),
  ]);
  const implicit =
    pieces.length === 0 && div("note", "No file defines it: it is built in, or completes the hierarchy.");
  const box = div("drawing hierarchy-box", answer.hierarchy && drawing(answer.hierarchy));
  box.onclick = (event) => {
    const type = dataAt(event, "type");
    if (type !== null) {
      clicked = JSON.stringify({ kind: "type", name: type, nth: 0 });
      nameLink(type).click();
    }
  };
  fill(
    column,
    card([name.name, span("aside", name.kind)], [], div("definition", pieces, implicit)),
    card("Hierarchy", [], box),
  );
  reveal(box, box.querySelector("rect.tag"));
}

/** @param {string} query */
export function lookupView(query) {
  const [list, middle, right] = [div("list"), div("column"), div("column tall")];
  const placeholder = "A type, a rule or a word";
  const search = h("input", { type: "search", value: query, placeholder, ariaLabel: placeholder, spellcheck: false });

  /** @param {import("./api.js").Name} name */
  function show(name) {
    list.querySelectorAll("button").forEach((row) => (row.ariaPressed = String(row.value === JSON.stringify(name))));
    const matrix = matrixPanel("definition", "");
    fill(right, matrix.element);
    matrix.show({ kind: "definition", name });
    void showDefinition(middle, name);
  }

  async function find() {
    const answer = await ask(list, "names", { query: search.value });
    if (!answer) {
      return;
    }
    const rows = answer.hits.map(({ name, words }) => {
      const choose = () => {
        clicked = JSON.stringify(name);
        history.replaceState(null, "", addressWith({ name: name.name }));
        show(name);
      };
      const caption = [name.name, span("aside", words === null ? name.kind : `“${words}”`)];
      return div("row", button(caption, choose, { value: JSON.stringify(name) }));
    });
    const rest = answer.count - rows.length;
    fill(
      list,
      rows,
      rest > 0 && div("note", `and ${counted(rest, "other")}`),
      answer.count === 0 && div("note", "Nothing has that name."),
    );
    const names = answer.hits.map((hit) => hit.name);
    const first = names.find((name) => name.name === search.value && JSON.stringify(name) === clicked) ?? names.at(0);
    if (first) {
      show(first);
    }
  }

  search.oninput = () => {
    history.replaceState(null, "", addressWith({ name: search.value }));
    void find();
  };
  void find();
  return div(
    "columns",
    div("column narrow tall", h("section", { className: "card" }, h("header", {}, search), list)),
    middle,
    right,
  );
}
