// The page before there is a sentence.

import { ask } from "./api.js";
import { addressWith, counted, div, fill, h } from "./dom.js";

/**
 * @param {string} heading
 * @param {string[]} sentences
 * @param {string} mark
 */
function offers(heading, sentences, mark) {
  const items = sentences.map((sentence) => h("li", {}, h("a", { href: addressWith({ sentence }) }, mark, sentence)));
  return items.length > 0 && div("", h("h3", {}, heading), h("ul", {}, items));
}

/** @param {import("./api.js").Grammar} grammar */
export function welcomeView(grammar) {
  const rules = grammar.rules.filter((rule) => rule.kind !== "root").length;
  const sizes = [counted(grammar.types, "type"), counted(rules, "rule"), counted(grammar.entries, "entry", "entries")];
  const advice = "Type a sentence above. Whenever you save a file of the grammar, the sentence is parsed again.";
  const suggestions = div("suggestions");
  void ask(suggestions, "suggestions", {}).then((answer) => {
    if (answer) {
      const { source, good, bad } = answer;
      fill(suggestions, offers(`Try a sentence from ${source}`, good, ""), offers("See why one fails", bad, "*"));
    }
  });
  return div("welcome", h("h2", {}, grammar.name), h("p", {}, sizes.join(" · ")), h("p", {}, advice), suggestions);
}
