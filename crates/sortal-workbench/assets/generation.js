// The sentences that express a reading's meaning, or why there are none.

import { ask } from "./api.js";
import { addressWith, card, counted, div, fill, h, span } from "./dom.js";

/**
 * @param {string} sentence
 * @param {number} reading
 */
export function generationPanel(sentence, reading) {
  const body = div("generated", div("note", "Generating…"));
  void ask(body, "generate", { sentence, reading }).then(
    (answer) => answer && fill(body, summary(answer), list(answer)),
  );
  return card(`Generated from reading ${reading + 1}`, [], body);
}

/** @param {import("./api.js").Answers["generate"]} answer */
function summary({ status, message, sentences, more }) {
  if (status === "generated") {
    const count = `${more ? "The best " : ""}${counted(sentences.length, "sentence")}`;
    return div("note", [count, message].filter(Boolean).join(": "));
  }
  const lead =
    status === "no-result" ? "Nothing was generated" : status === "limit" ? "The generator gave up" : "Error";
  return div("problem", [lead, message].filter(Boolean).join(": "));
}

/** @param {import("./api.js").Answers["generate"]} answer */
function list({ sentences }) {
  const items = sentences.map(({ text, score, derivations }) => {
    const details = [score && `score ${score.toFixed(2)}`, derivations > 1 && counted(derivations, "derivation")];
    const link = h("a", { href: addressWith({ sentence: text }), title: "Parse this sentence" }, text);
    return h("li", {}, link, " ", span("aside", details.filter(Boolean).join(" · ")));
  });
  return items.length > 0 && h("ol", {}, items);
}
