// A tree whose nodes can be clicked.

import { ask } from "./api.js";
import { button, card, dataAt, div, drawing, exporters, fill } from "./dom.js";

/**
 * @param {string} title
 * @param {{sentence: string, tree: import("./api.js").TreeName, against?: import("./api.js").TreeName}} request
 * @param {(node: number) => void} choose Is told of the node that was clicked.
 * @param {number} [chosen]
 */
export function treePanel(title, request, choose, chosen) {
  const box = div("drawing tree-box fitted");
  let svg = "";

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
      highlight(Number(node));
      choose(Number(node));
    }
  }

  box.onclick = pick;
  box.onkeydown = (event) => (event.key === "Enter" ? pick(event) : undefined);
  const drawn = ask(box, "tree", request).then((answer) => {
    if (answer) {
      svg = answer.svg;
      fill(box, drawing(svg));
      box.querySelectorAll("[data-node]").forEach((node) => node.setAttribute("tabindex", "0"));
      box.querySelector(`[data-node="${chosen}"]`)?.classList.add("chosen");
    }
    return answer;
  });
  const zoom = button("Zoom", () => box.classList.toggle("fitted"), { title: "Full size, or fitted to the panel" });
  const latex = async () => (await ask(box, "tree", { ...request, latex: true }))?.latex;
  return { element: card(title, [zoom, ...exporters("tree", () => svg, latex)], box), drawn };
}
