// A tree whose nodes can be clicked.

import { ask } from "./api.js";
import { button, card, dataAt, div, drawing, exporters, fill, reveal } from "./dom.js";

/** In pixels. A tree that is wider with its rules is first shown without them. */
const WIDEST_WITH_RULES = 700;

/**
 * What the user last chose, for any tree.
 * @type {boolean | undefined}
 */
let showsRules;

/**
 * @param {string} title
 * @param {{sentence: string, tree: import("./api.js").TreeName, against?: import("./api.js").TreeName}} request
 * @param {(node: number) => void} choose Is told of the node that was clicked.
 * @param {number} [chosen]
 */
export function treePanel(title, request, choose, chosen) {
  const box = div("drawing tree-box fitted");
  let [svg, drawings] = ["", { svg: "", brief: "" }];

  /** @param {number | undefined} node */
  function highlight(node) {
    box
      .closest("main")
      ?.querySelectorAll(".chosen")
      .forEach((element) => element.classList.remove("chosen"));
    box.querySelector(`[data-node="${node}"]`)?.classList.add("chosen");
  }

  /** @param {Event} event */
  function pick(event) {
    const node = dataAt(event, "node");
    if (node !== null) {
      chosen = Number(node);
      highlight(chosen);
      choose(chosen);
    }
  }

  box.onclick = pick;
  box.onkeydown = (event) => (event.key === "Enter" ? pick(event) : undefined);

  function draw() {
    const fits = Number(drawing(drawings.svg).getAttribute("width")) <= WIDEST_WITH_RULES;
    rules.ariaPressed = String(showsRules ?? fits);
    svg = (showsRules ?? fits) ? drawings.svg : drawings.brief;
    fill(box, drawing(svg));
    box.querySelectorAll("[data-node]").forEach((node) => node.setAttribute("tabindex", "0"));
    box.querySelector(`[data-node="${chosen}"]`)?.classList.add("chosen");
    reveal(box, box.querySelector("rect.clash") ?? box.querySelector(".chosen"));
  }

  function switchRules() {
    showsRules = rules.ariaPressed !== "true";
    if (drawings.svg) {
      draw();
    }
  }

  const rules = button("Rules", switchRules, { title: "Show every node, with the name of its rule or entry" });
  const drawn = ask(box, "tree", request).then((answer) => {
    if (answer) {
      drawings = answer;
      draw();
    }
    return answer;
  });
  const zoom = button("Zoom", () => box.classList.toggle("fitted"), { title: "Full size, or fitted to the panel" });
  const latex = async () => (await ask(box, "tree", { ...request, latex: true }))?.latex;
  return { element: card(title, [rules, zoom, ...exporters("tree", () => svg, latex)], box), drawn };
}
