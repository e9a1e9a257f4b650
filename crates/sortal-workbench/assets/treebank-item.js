// Draws one item: its sentence, its decisions, the discriminants, and a tree with its meaning.

import { button, card, counted, div, drawing, h, span } from "./dom.js";
import { mrsTable } from "./mrs.js";

/**
 * @typedef {import("./treebank-api.js").View} View
 * @typedef {import("./treebank-api.js").Trees} Trees
 * @typedef {import("./treebank-api.js").Decision} Decision
 * @typedef {import("./treebank-api.js").Focus} Focus
 *
 * @typedef {object} Controls
 * @property {Focus} focus
 * @property {(focus: Focus) => void} refocus
 * @property {(change: import("./treebank-api.js").Change) => void} change
 * @property {(position: number) => void} point Moves the cursor to a discriminant.
 * @property {(decision: ?Decision) => boolean} isFutile Whether it was seen to leave only trees that fail.
 */

const [YES, NO, INFERRED_YES, INFERRED_NO, WHOLE_CHAIN] = [1, 2, 3, 4, 7];

/** It lasts from one drawing to the next. */
export function toggleZoom() {
  document.body.classList.toggle("zoomed");
}

/** @type {(view: View, decision: Decision) => string} */
function wordsOf(view, { start, end }) {
  const forms = (view.words ?? []).filter((word) => word.start < end && word.end > start).map((word) => word.form);
  const shortened = forms.length > 9 ? [...forms.slice(0, 4), "…", ...forms.slice(-4)] : forms;
  return shortened.join(" ") || `${start}–${end}`;
}

/** @param {Decision} decision */
function nameOf({ kind, key }) {
  return kind === WHOLE_CHAIN ? key.replaceAll("@", " › ") : `has ${key}`;
}

/** @type {(view: View, controls: Controls) => HTMLElement} */
function sentence(view, { focus, refocus }) {
  const [from, to] = focus.span ?? [0, 0];
  const words = view.words?.map(({ form, start, end }) => {
    const isPicked = start >= from && end <= to;
    // A click picks a word, and a second one stretches the span to another.
    const hasOneWord = view.words?.some((word) => word.start === from && word.end === to);
    /** @type {[number, number]} */
    const wanted = hasOneWord ? [Math.min(from, start), Math.max(to, end)] : [start, end];
    const element = button(form, () => refocus({ ...focus, span: isPicked && hasOneWord ? undefined : wanted }), {
      className: isPicked ? "picked" : "",
      title: "Click the first and the last word of a span to see only its discriminants",
    });
    Object.assign(element.dataset, { start, end });
    return element;
  });
  return h("div", { className: "words", dir: "auto" }, words ?? view.input);
}

/** @param {Trees} trees */
function countText({ listed, count }) {
  if (listed === null) {
    return `Up to ${count.includes("e") ? count : Number(count).toLocaleString("en")} trees`;
  }
  return listed === 0 ? "No tree" : counted(listed, "tree");
}

/** @type {(view: View, controls: Controls) => HTMLElement} */
function bar(view, { change }) {
  const shown = view.trees?.shown;
  const comment = h("input", { id: "comment", value: view.comment, placeholder: "Comment", ariaLabel: "Comment" });
  comment.onkeydown = (event) => (["Enter", "Escape"].includes(event.key) ? comment.blur() : undefined);
  comment.onchange = () => change({ action: "comment", text: comment.value });
  const isOne = view.trees?.listed === 1;
  return div(
    "bar",
    h("span", { id: "count" }, view.trees ? countText(view.trees) : "No tree"),
    h("span", { id: "verdict", className: view.verdict, title: view.author }, view.verdict),
    button(isOne ? "Accept" : "Accept the tree shown", () => change({ action: "accept", text: shown?.outline }), {
      className: isOne ? "primary" : "",
      disabled: !shown || (view.verdict === "accepted" && shown.old === true),
      title: isOne ? "Enter" : "Shift+Enter",
    }),
    button("Reject", () => change({ action: "reject" }), { disabled: view.verdict === "rejected" }),
    button("Undo", () => change({ action: "undo" })),
    comment,
    h("a", { href: `./#${new URLSearchParams({ sentence: view.input })}`, target: "_blank" }, "Inspect"),
  );
}

/** @type {(view: View, controls: Controls) => HTMLElement[]} */
function warnings({ problem, infinite, trees, decisions }, { change }) {
  const isBlocked = trees?.listed === 0 && decisions.length > 0;
  const salvage = button("Remove those that leave no tree", () => change({ action: "salvage" }));
  return [
    problem && [`There is no forest: ${problem}.`],
    infinite && ["Rules seem to loop on this sentence, so only the most general trees are here."],
    trees?.stale && ["The saved tree was not found among these. The grammar may have changed."],
    trees?.stop && [`The search for trees that unify ${trees.stop}. Decisions will make it shorter.`],
    trees?.listed === 0 && !isBlocked && ["Every tree of the forest fails when it is built, so there is no parse."],
    isBlocked && ["No tree agrees with all these decisions. ", salvage],
    trees?.discriminantCount === 0 &&
      trees.found > 1 && ["No discriminant tells these trees apart. Step through them, and accept the right one."],
  ].flatMap((parts) => (parts ? [div("warning", parts)] : []));
}

/** @type {(view: View, controls: Controls) => HTMLElement} */
function decisions(view, { change }) {
  /** @type {(label: string, action: string, index?: number) => HTMLElement} */
  const remover = (label, action, index) =>
    button("×", () => change({ action, index }), { ariaLabel: label, title: label });
  const isInferred = (/** @type {Decision} */ { state }) => state === INFERRED_YES || state === INFERRED_NO;
  const chips = view.decisions.map((decision, index) => {
    const answer = { [YES]: "yes", [NO]: "no" }[decision.state] ?? "unused";
    const parts = [h("b", {}, answer), span("", wordsOf(view, decision)), h("code", {}, nameOf(decision))];
    return !isInferred(decision) && span(`chip ${answer}`, parts, remover("Remove this decision", "remove", index));
  });
  const inferred = view.decisions.filter(isInferred).length;
  const rest = span("chip", span("", `${inferred} inferred`), remover("Remove them", "remove-inferred"));
  return div("decisions", chips, inferred > 0 && rest);
}

/** @type {(view: View, trees: Trees, controls: Controls) => HTMLElement} */
function discriminants(view, trees, { focus, refocus, change, point, isFutile }) {
  /** @type {(label: string, decision: ?Decision) => HTMLElement} */
  const answer = (label, decision) =>
    button(label, () => decision && change({ action: "decide", decision }), {
      disabled: !decision || isFutile(decision),
    });
  const rows = trees.discriminants.map(({ yes, no, count, share, favoured }, position) => {
    const size =
      trees.listed === null ? `${share < 0.005 ? "<1" : share > 0.995 ? ">99" : Math.round(share * 100)}%` : count;
    const row = div(
      "discriminant",
      h("span", { className: "star", title: favoured ? "The model's favourite tree has this" : "" }, favoured && "★"),
      h("div", {}, h("span", { dir: "auto" }, wordsOf(view, yes)), h("code", {}, nameOf(yes))),
      h("span", { className: "aside", title: `${count} of the trees have this` }, size),
      answer("Yes", yes),
      answer("No", no),
    );
    row.onmousemove = () => point(position);
    return row;
  });
  const tools = [
    focus.span && button("All spans", () => refocus({ ...focus, span: undefined }), { title: "Escape" }),
    trees.ranked &&
      button("★ only", () => refocus({ ...focus, favoured: !focus.favoured }), { ariaPressed: `${!!focus.favoured}` }),
  ];
  const hidden = trees.wantedCount - rows.length;
  const note = rows.length === 0 ? "There is none here." : hidden > 0 && `${hidden} more. Click words to pick a span.`;
  return card(counted(trees.wantedCount, "discriminant"), tools, div("list", rows, note && div("note", note)));
}

/** @type {(trees: Trees, shown: import("./treebank-api.js").Shown, controls: Controls) => HTMLElement} */
function tree({ found, listed, ranked }, { index, old, svg }, { focus, refocus }) {
  const box = div("drawing tree-box fitted", drawing(svg));
  /** @type {(label: string, reading: number) => HTMLElement | false} */
  const step = (label, reading) =>
    found > 1 && button(label, () => refocus({ ...focus, reading }), { disabled: reading < 0 || reading >= found });
  const place = listed === 1 ? "The remaining tree" : `Tree ${index + 1}${listed === null ? "" : ` of ${listed}`}`;
  const remarks = [
    ranked && index === 0 && listed !== 1 && "★ the model's favourite",
    old !== null && (old ? "the last tree to be accepted" : "marked where it differs from the last accepted tree"),
  ];
  const zoom = button("Zoom", toggleZoom, { title: "Z" });
  return card(
    [place, span("aside", remarks.filter(Boolean).join("; "))],
    [step("Previous", index - 1), step("Next", index + 1), zoom],
    box,
  );
}

/** @param {import("./api.js").Mrs} mrs */
function meaning(mrs) {
  const table = mrsTable(mrs);
  // Its predicates link to their definitions, which the other page shows.
  table.querySelectorAll("a").forEach((link) => Object.assign(link, { href: `./${link.hash}`, target: "_blank" }));
  return card("MRS", [], table);
}

/** @type {(view: View, controls: Controls) => HTMLElement[]} */
export function itemParts(view, controls) {
  const { trees } = view;
  const hasChoices = trees !== undefined && trees.discriminantCount > 0;
  const panels = div(
    hasChoices ? "panels" : "panels settled",
    hasChoices && discriminants(view, trees, controls),
    trees?.shown && tree(trees, trees.shown, controls),
    trees?.shown?.mrs && meaning(trees.shown.mrs),
  );
  return [
    sentence(view, controls),
    bar(view, controls),
    ...warnings(view, controls),
    decisions(view, controls),
    panels,
  ];
}
