// Why a sentence fails, or what came of one rule: the causes, the two matrices, and the tree that would be.

import { ask } from "./api.js";
import { addressWith, card, div, fill, h, nameLink, span } from "./dom.js";
import { matrixPanel } from "./matrix.js";
import { treePanel } from "./tree.js";

/**
 * A message, whose `quoted` names lead to their definitions.
 * @param {string} message
 */
function prose(message) {
  return message.split(/`([^`]+)`/).map((piece, at) => (at % 2 === 1 ? h("code", {}, nameLink(piece)) : piece));
}

/** @param {import("./api.js").Source} source */
function sourceLine({ file, line, text, definition }) {
  const link = nameLink(definition, `${file.split(/[/\\]/).pop()}:${line}`);
  link.title = `${file}, in ${definition}`;
  return div("source", link, h("code", {}, text));
}

/**
 * @param {"wanted" | "found"} title
 * @param {import("./api.js").Side} side
 */
function sideRow(title, { type, gloss, origins }) {
  const whence = origins.flatMap(({ words, through, definition }) => [
    words === null ? " from " : ` from “${words}”, `,
    nameLink(through ?? definition),
  ]);
  const value = div("", h("code", { className: title }, type), span("aside", gloss && ` ${gloss},`, whence));
  return [h("dt", {}, title), h("dd", {}, value, origins.map(sourceLine))];
}

/**
 * @param {string} sentence
 * @param {import("./api.js").Cause} cause
 */
function details(sentence, { text, source, daughters, clashes, other_roots, decisive, suggestions, repairs }) {
  const clashLists = clashes.map(({ daughter, path, wanted, found }) => {
    const whose = daughters.length > 1 && span("aside", ` of daughter ${daughter}, “${daughters[daughter - 1].text}”`);
    const at = h("dd", {}, h("code", { className: "path" }, path.join(".\u200b") || "the top of the sign"), whose);
    return h("dl", {}, h("dt", {}, "at"), at, sideRow("wanted", wanted), sideRow("found", found));
  });
  const roots = other_roots.map(({ rule, path, wanted, found }) =>
    h(
      "p",
      { className: "aside" },
      prose(`\`${rule}\` wants ${wanted.type} at ${path.join(".")}, and finds ${found.type}`),
    ),
  );
  /** @type {(label: string, sentence: string) => HTMLElement} */
  const offer = (label, sentence) => h("a", { className: "chip", href: addressWith({ sentence }) }, label);
  const spellings = suggestions.map((word) => {
    const mended = sentence.split(" ").map((typed) => (typed.includes(text) ? typed.replace(text, () => word) : typed));
    return offer(word, mended.join(" "));
  });
  const offers = repairs.length > 0 ? repairs.map((repair) => offer(repair.sentence, repair.sentence)) : spellings;
  return [
    offers.length > 0 && div("chips repairs", "Did you mean", offers),
    ...clashLists,
    ...roots,
    source && clashes.length === 0 && sourceLine(source),
    decisive && offers.length === 0 && h("p", { className: "aside" }, "But for this, the sentence would parse."),
  ];
}

/** @param {import("./api.js").Constituent[]} constituents */
export function pieceChips(constituents) {
  return constituents.map(({ label, text, name }) =>
    h("span", { className: "chip", title: name }, h("b", {}, label), text),
  );
}

/** @param {import("./api.js").Edit[]} edits */
function editsCard(edits) {
  const blame = edits.length > 1 ? "These edits lost the parse" : "This edit lost the parse";
  const blocks = edits.map(({ file, line, before, after }) =>
    div(
      "edit",
      h("span", { className: "aside", title: file }, `${file.split(/[/\\]/).pop()}:${line}`),
      before.map((text) => h("del", {}, `- ${text}`)),
      after.map((text) => h("ins", {}, `+ ${text}`)),
    ),
  );
  return card(edits[0].confirmed ? blame : "One of these edits may have lost the parse", [], ...blocks);
}

/**
 * @param {string} sentence
 * @param {import("./api.js").Question} question
 */
export function explanationView(sentence, question) {
  const view = div("view", div("bar", span("aside", question.kind === "why" && "No parse. Looking for the cause…")));
  void ask(view, "explain", { sentence, question }).then(
    (report) => report && fill(view, layOut(sentence, question, report)),
  );
  return view;
}

/**
 * @param {string} sentence
 * @param {import("./api.js").Question} question
 * @param {import("./api.js").Report} report
 */
function layOut(sentence, question, { summary, cover, causes, notes, clear, edits }) {
  const [treeHolder, evidence] = [div("holder"), div("column tall evidence")];

  /** @param {number} cause */
  function choose(cause) {
    cards.forEach((card, at) => (card.open = at === cause || causes[at].daughters.length === 0));
    const { kind, clashes, decisive } = causes[cause];
    /** @type {import("./api.js").TreeName} */
    const tree = { kind: "mended", question, cause };
    /** @param {number} node */
    const showNode = (node) => {
      const matrix = matrixPanel("result", sentence);
      fill(evidence, matrix.element);
      matrix.show({ kind: "node", tree, node });
    };
    const title = kind === "applies" ? "Result" : "The tree that there would be";
    fill(treeHolder, (decisive || kind === "applies") && treePanel(title, { sentence, tree }, showNode).element);
    const sides = (clashes.length > 0 ? [true, false] : []).map((wanted) => {
      const matrix = matrixPanel(`${wanted} ${sentence} ${clashes[0].path.join()}`, sentence);
      matrix.show({ kind: "side", question, cause, daughter: clashes[0].daughter - 1, wanted });
      return matrix.element;
    });
    fill(evidence, sides);
    if (kind === "applies") {
      showNode(0);
    }
  }

  const cards = causes.map((cause, at) => {
    const heading = h("summary", {}, span("number", `${at + 1}`), span("", prose(cause.message)));
    heading.onclick = (event) => {
      if (!(event.target instanceof HTMLAnchorElement)) {
        event.preventDefault();
        choose(at);
      }
    };
    return h("details", { className: "card cause" }, heading, details(sentence, cause));
  });
  if (causes.length > 0) {
    choose(0);
  }
  const verdict = h(
    "strong",
    { className: `verdict ${causes[0]?.kind === "applies" ? "good" : "bad"}` },
    prose(summary),
  );
  const pieces = pieceChips(cover);
  return [
    div("bar", verdict, pieces.length > 0 && [span("aside", "largest pieces"), div("chips", pieces)]),
    div(
      "columns",
      div(
        "column",
        edits.length > 0 && editsCard(edits),
        !clear && div("note", "No one cause stands out, so take these as guesses."),
        notes.map((note) => div("note", prose(note))),
        cards,
        treeHolder,
      ),
      evidence,
    ),
  ];
}
