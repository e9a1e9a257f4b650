// The computation of Wintner and Francez, one set of items at a time.

import { ask } from "./api.js";
import { button, card, counted, div, fill, h, span } from "./dom.js";
import { matrixPanel } from "./matrix.js";

let choice = { sentence: "", step: 0 };

/**
 * @param {string} sentence
 * @param {import("./api.js").Answers["trace"]} trace
 */
function stepper(sentence, { words, steps, dropped, ending }) {
  const last = steps.length - 1;
  const slider = h("input", { type: "range", min: "0", max: `${last}`, ariaLabel: "Step" });
  const [title, list, right] = [span(""), div("list"), div("column tall")];
  const [back, forward] = [-1, 1].map((by) => button(by < 0 ? "← Back" : "Next →", () => show(choice.step + by)));

  /** @param {import("./api.js").TracedItem} item */
  function row({ number, start, end, types, complete, operation, rule, premises }) {
    const choose = () => {
      list.querySelectorAll("button").forEach((other) => (other.ariaPressed = String(other === element)));
      const matrix = matrixPanel("traced", sentence);
      fill(right, types.length > 0 && matrix.element);
      matrix.show({ kind: "traced", item: number });
    };
    const notation = h("code", {}, `[${start}, ${types.join(" ") || "λ"}, ${end}, ${complete ? "COMP" : "ACT"}]`);
    const covered = end > start && `“${words.slice(start, end).join(" ")}”`;
    const from = premises.length > 0 && `from ${premises.map((premise) => premise + 1).join(" and ")}`;
    const about = span("aside", [covered, operation, rule, from].filter(Boolean).join(" · "));
    const element = button([h("b", {}, `${number + 1}`), notation, about], choose);
    return div("row", element);
  }

  /** @param {number} step */
  function show(step) {
    choice.step = step = Math.min(step, last);
    slider.value = `${step}`;
    [back.disabled, forward.disabled] = [step === 0, step === last];
    const items = steps[step];
    const total = steps.slice(0, step + 1).flat().length - dropped.slice(0, step + 1).flat().length;
    const drops = dropped[step].map(([item, by]) =>
      div("note", `The filter drops ${item + 1}, which ${by + 1} subsumes.`),
    );
    fill(title, "I", h("sub", {}, `${step}`), span("aside", `${counted(total, "item")}, ${items.length} new`));
    fill(list, items.map(row), drops, step === last && div("note", ending));
    fill(right);
    list.querySelectorAll("button")[items.findIndex(({ types }) => types.length > 0)]?.click();
  }

  slider.oninput = () => show(Number(slider.value));
  show(choice.step);
  return [div("bar", back, slider, forward), div("columns", div("column tall", card(title, [], list)), right)];
}

/** @param {string} sentence */
export function traceView(sentence) {
  if (choice.sentence !== sentence) {
    choice = { sentence, step: 1 };
  }
  const view = div("view");
  void ask(view, "trace", { sentence }).then((trace) => trace && fill(view, stepper(sentence, trace)));
  return view;
}
