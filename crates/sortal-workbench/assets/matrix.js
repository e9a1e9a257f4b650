// A matrix that folds, finds paths, and links its tags.

import { ask } from "./api.js";
import { button, card, counted, dataAt, div, drawing, exporters, fill, h, nameLink, reveal, span } from "./dom.js";

/** @typedef {{toggles: {steps: string[], open: boolean}[], find: string, unfolded: boolean}} Folding */

/**
 * How each panel was left. It carries over to the next structure there, and so outlasts an edit to the grammar.
 * @type {Map<string, Folding>}
 */
const foldings = new Map();

/**
 * The features that lead to the target of an event.
 * @param {Event} event
 */
function stepsTo(event) {
  const around = event.composedPath().filter((target) => target instanceof Element);
  return around.flatMap((element) => element.getAttribute("data-step") ?? []).reverse();
}

/**
 * @param {string} place Names the panel, so that it can be found as it was left.
 * @param {string} sentence
 */
export function matrixPanel(place, sentence) {
  const folding = foldings.get(place) ?? { toggles: [], find: "", unfolded: false };
  foldings.set(place, folding);
  /** @type {import("./api.js").Subject | undefined} */
  let subject;
  let svg = "";
  const [title, box, found, path] = [span(""), div("drawing matrix-box"), span("matches"), span("")];

  /** @param {boolean} revealsMark */
  async function draw(revealsMark) {
    const answer = await ask(box, "matrix", { sentence, subject, ...folding });
    if (!answer) {
      return;
    }
    svg = answer.svg;
    fill(title, answer.name && span("origin", nameLink(answer.name)), answer.title);
    fill(box, drawing(svg));
    const matches = `${answer.more ? "the first " : ""}${counted(answer.matches, "match", "matches")}`;
    found.textContent = folding.find.trim() ? matches : "";
    unfold.textContent = folding.unfolded ? "Fold" : "Unfold";
    if (revealsMark) {
      revealMark();
    }
  }

  function revealMark() {
    reveal(box, box.querySelector(":not([data-tag], [data-tagged]) > rect:is(.clash, .tag)"));
  }

  /** @param {Partial<Folding>} changes */
  function restart(changes) {
    Object.assign(folding, { toggles: [] }, changes);
    void draw(true);
  }

  const placeholder = "Find a path or type";
  const search = h("input", { type: "search", value: folding.find, placeholder, ariaLabel: placeholder });
  search.oninput = () => restart({ find: search.value });
  const unfold = button("Unfold", () => restart({ unfolded: !folding.unfolded }));
  const latex = async () => (await ask(box, "matrix", { sentence, subject, ...folding, latex: true }))?.latex;

  // The box shrinks when a panel beside it is filled, which may hide the mark.
  new ResizeObserver(() => folding.toggles.length === 0 && revealMark()).observe(box);

  box.onclick = (event) => {
    const [toggle, tag] = [dataAt(event, "toggle"), dataAt(event, "tag")];
    if (toggle) {
      folding.toggles.push({ steps: stepsTo(event), open: toggle === "open" });
      void draw(false);
    } else if (tag) {
      const home = box.querySelector(`[data-tagged="${tag}"]`);
      home?.animate({ opacity: [0, 1] }, { duration: 250, iterations: 3 });
      reveal(box, home);
    }
  };
  box.ondblclick = (event) => {
    if (event.target instanceof SVGTextElement && event.target.matches(".type")) {
      nameLink(event.target.textContent ?? "").click();
    }
  };
  box.onmouseover = (event) => {
    const tag = dataAt(event, "tag") ?? dataAt(event, "tagged");
    box.querySelectorAll(".linked").forEach((element) => element.classList.remove("linked"));
    box.querySelectorAll(`[data-tag="${tag}"], [data-tagged="${tag}"]`).forEach((same) => same.classList.add("linked"));
    path.textContent = stepsTo(event).join(".") || path.textContent;
  };

  return {
    element: card(title, [search, unfold, ...exporters("matrix", () => svg, latex)], box, h("footer", {}, found, path)),
    /** @param {import("./api.js").Subject} next */
    show(next) {
      subject = next;
      void draw(true);
    },
  };
}
