// A reading's meaning, as an MRS, a DMRS or an EDS.

import { ask } from "./api.js";
import { button, card, dataAt, div, drawing, exporters, fill, nameLink } from "./dom.js";
import { mrsTable } from "./mrs.js";

const FORMS = ["MRS", "DMRS", "EDS"];

let form = FORMS[0];

/**
 * A graph in which pointing at a node dims all but its own links.
 * @param {string} svg
 */
function graphBox(svg) {
  const box = div("drawing graph-box fitted", drawing(svg));
  box.onmouseover = (event) => {
    const node = dataAt(event, "node");
    for (const link of box.querySelectorAll("[data-link]")) {
      link.classList.toggle("dimmed", node !== null && !link.getAttribute("data-link")?.split(" ").includes(node));
    }
  };
  box.ondblclick = ({ target }) => {
    const predicate = target instanceof Element && target.closest("[data-node]")?.querySelector("text")?.textContent;
    if (predicate) {
      nameLink(predicate).click();
    }
  };
  return box;
}

/**
 * @param {string} sentence
 * @param {number} reading
 * @param {import("./api.js").Mrs} mrs
 * @param {?import("./api.js").Mrs} [other] The MRS of the reading that it is compared with.
 */
export function semanticsPanel(sentence, reading, mrs, other) {
  let svg = "";
  const body = div("meaning");
  const [save] = exporters(
    "graph",
    () => svg,
    async () => undefined,
  );
  const switches = FORMS.map((name) => button(name, () => show((form = name))));

  /** @param {string} shown */
  async function show(shown) {
    switches.forEach((each) => (each.ariaPressed = String(each.textContent === shown)));
    save.hidden = shown === "MRS";
    const content = div("");
    fill(body, content);
    if (shown === "MRS") {
      fill(content, mrsTable(mrs, other));
      return;
    }
    const answer = await ask(content, "graph", { sentence, reading, eds: shown === "EDS" });
    if (answer) {
      svg = answer.svg;
      fill(
        content,
        graphBox(svg),
        answer.warnings.map((warning) => div("problem", warning)),
      );
    }
  }

  void show(form);
  const element = card("Meaning", [save, ...switches], body);
  element.classList.add("semantics");
  return element;
}
