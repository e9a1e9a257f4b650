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
 * @param {string} panel Names the panel, so that it can be found as it was left.
 * @param {string} sentence
 */
export function matrixPanel(panel, sentence) {
  const folding = foldings.get(panel) ?? { toggles: [], find: "", unfolded: false };
  foldings.set(panel, folding);
  /** @type {import("./api.js").Subject | undefined} */
  let subject;
  let svg = "";
  /**
   * The steps to the shared value whose places are listed.
   * @type {string[]}
   */
  let place = [];
  const [title, box, found, path] = [span(""), div("drawing matrix-box"), span("matches"), span("")];
  const places = div("places");

  /** @param {boolean} revealsMark */
  async function draw(revealsMark) {
    const answer = await ask(box, "matrix", { sentence, subject, place, ...folding });
    if (!answer) {
      return;
    }
    svg = answer.svg;
    fill(title, answer.name && span("origin", nameLink(answer.name)), answer.title);
    fill(box, drawing(svg));
    const matches = `${answer.more ? "the first " : ""}${counted(answer.matches, "match", "matches")}`;
    found.textContent = folding.find.trim() ? matches : "";
    unfold.textContent = folding.unfolded ? "Fold" : "Unfold";
    listPlaces(answer);
    if (revealsMark) {
      revealMark();
    }
  }

  function revealMark() {
    const around = place.map((step) => `[data-step="${CSS.escape(step)}"]`).join(" > ");
    const mark = place.length > 0 ? `svg > ${around} > g` : ":not([data-tag], [data-tagged]) > rect:is(.clash, .tag)";
    reveal(box, box.querySelector(mark));
  }

  /** @param {string[]} steps Empty to close the list of places. */
  function goTo(steps) {
    place = steps;
    void draw(steps.length > 0);
  }

  /** @param {import("./api.js").Answers["matrix"]} answer */
  function listPlaces({ places: all, placeCount }) {
    const rows = all.map((steps) => {
      const ariaPressed = String(steps.join() === place.join());
      return div(
        "row",
        button(steps.join(".\u200b"), () => goTo(steps), { ariaPressed }),
      );
    });
    const count = `This value is in ${counted(placeCount, "place")}`;
    const heading = h("header", {}, count, rows.length < placeCount && `; these are the nearest ${rows.length}`);
    heading.append(button("×", () => goTo([]), { ariaLabel: "Close the list of places" }));
    const [list, scrollTop] = [div("list", rows), places.querySelector(".list")?.scrollTop ?? 0];
    fill(places, rows.length > 0 && [heading, list]);
    list.scrollTop = scrollTop;
  }

  /** @param {Partial<Folding>} changes */
  function restart(changes) {
    Object.assign(folding, { toggles: [] }, changes);
    place = [];
    void draw(true);
  }

  const placeholder = "Find a path or type";
  const search = h("input", { type: "search", value: folding.find, placeholder, ariaLabel: placeholder });
  search.oninput = () => restart({ find: search.value });
  const unfold = button("Unfold", () => restart({ unfolded: !folding.unfolded }));
  const latex = async () => (await ask(box, "matrix", { sentence, subject, place, ...folding, latex: true }))?.latex;

  // The box shrinks when a panel beside it is filled, which may hide the mark.
  new ResizeObserver(() => folding.toggles.length === 0 && revealMark()).observe(box);

  box.onclick = (event) => {
    const [toggle, tag] = [dataAt(event, "toggle"), dataAt(event, "tag") ?? dataAt(event, "tagged")];
    if (toggle) {
      const steps = stepsTo(event);
      folding.toggles.push({ steps, open: toggle === "open" });
      // The way to the chosen place is held open, so the place is given up when that is folded.
      if (toggle === "fold" && steps.every((step, at) => step === place[at])) {
        place = [];
      }
      void draw(false);
    } else if (tag) {
      goTo(stepsTo(event));
    }
  };
  box.ondblclick = (event) => {
    if (event.target instanceof SVGTextElement && event.target.matches(".type, .string, .plain")) {
      nameLink(event.target.textContent ?? "").click();
    }
  };
  box.onmouseover = (event) => {
    const tag = dataAt(event, "tag") ?? dataAt(event, "tagged");
    box.querySelectorAll(".linked").forEach((element) => element.classList.remove("linked"));
    box.querySelectorAll(`[data-tag="${tag}"], [data-tagged="${tag}"]`).forEach((same) => same.classList.add("linked"));
    path.textContent = stepsTo(event).join(".") || path.textContent;
  };

  const footer = h("footer", {}, found, path);
  return {
    element: card(title, [search, unfold, ...exporters("matrix", () => svg, latex)], box, places, footer),
    /** @param {import("./api.js").Subject} next */
    show(next) {
      subject = next;
      place = [];
      void draw(true);
    },
  };
}
