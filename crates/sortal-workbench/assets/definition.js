// What the grammar's files say about a name, its place in the hierarchy, and where it is used.

import { ask } from "./api.js";
import { card, counted, dataAt, div, drawing, fill, h, nameLink, reveal, span } from "./dom.js";

/** A docstring or a comment, or else a string or a name, which is captured. */
const SOURCE_TOKEN = /"""[^]*?"""|[;%].*|#[^\s,&\]>]+|("(?:[^"\\]|\\.)*"|[\p{L}\p{N}_*+-]+)/gu;

/**
 * Source text, in which each name leads to its own definition.
 * @param {string} text
 */
function linked(text) {
  const pieces = [];
  let end = 0;
  for (const { 1: name, index } of text.matchAll(SOURCE_TOKEN)) {
    if (name) {
      pieces.push(text.slice(end, index), nameLink(name.replaceAll('"', ""), name));
      end = index + name.length;
    }
  }
  return [...pieces, text.slice(end)];
}

/**
 * @param {string} file
 * @param {number} line
 */
function place(file, line) {
  return h("span", { className: "place", title: file }, `${file.split(/[/\\]/).pop()}:${line}`);
}

/**
 * @param {HTMLElement} column
 * @param {import("./api.js").Name} name
 * @param {(name: import("./api.js").Name) => void} follow Is told of a name that was clicked.
 */
export async function showDefinition(column, name, follow) {
  const answer = await ask(column, "definition", { name });
  if (!answer) {
    return;
  }
  const pieces = answer.pieces.flatMap(({ file, line, text, documentation }) => [
    documentation && h("p", { className: "documentation" }, documentation),
    place(file, line),
    // The docstring stands above, and would hide the constraints if it stood here too.
    h("pre", {}, linked(documentation ? text.replace(/\s*"""[^]*?"""/g, "") : text)),
  ]);
  const lead =
    answer.type === null
      ? h("p", {}, "It is a string, so it needs no definition.")
      : name.kind === "feature"
        ? h("p", {}, "The type ", nameLink(answer.type), " introduces it.")
        : pieces.length === 0 && h("p", {}, "No file defines it: it is built in, or completes the hierarchy.");
  const uses = answer.uses.map((use) => {
    const link = nameLink(use.name.name);
    link.onclick = () => follow(use.name);
    return div("used", link, span("aside", use.name.kind), place(use.file, use.line));
  });
  const rest = answer.useCount - uses.length;
  const box = div("drawing hierarchy-box", answer.hierarchy && drawing(answer.hierarchy));
  box.onclick = (event) => {
    const type = dataAt(event, "type");
    if (type !== null) {
      follow({ kind: "type", name: type, nth: 0 });
      nameLink(type).click();
    }
  };
  const list = div("list uses", uses, rest > 0 && div("note", `and ${counted(rest, "other")}`));
  fill(
    column,
    card([name.name, span("aside", name.kind)], [], div("definition", lead, pieces)),
    uses.length > 0 && card(`Used in ${counted(answer.useCount, "definition")}`, [], list),
    answer.hierarchy && name.kind !== "feature" && card("Hierarchy", [], box),
  );
  reveal(box, box.querySelector("rect.tag"));
}
