// Where the readings of a sentence part ways.

import { ask } from "./api.js";
import { button, card, counted, div, fill, h, nameLink, span } from "./dom.js";
import { pieceChips } from "./explanation.js";

const FORKS = 12;
const BRANCHES = 6;

/**
 * @param {string} sentence
 * @param {number} reading The one that is shown, counted from zero.
 * @param {(reading: number) => unknown} compare Shows another reading beside it.
 */
export function forksPanel(sentence, reading, compare) {
  /** @param {import("./api.js").Branch} branch */
  const row = ({ names, daughters, readings }) => {
    const isShown = readings.includes(reading + 1);
    const count = counted(readings.length, "reading");
    const title = isShown ? "The reading that is shown is built so" : `Compare with reading ${readings[0]}`;
    const links = names.flatMap((name, at) => [at > 0 && " over ", nameLink(name)]);
    const choose = button(count, () => isShown || compare(readings[0] - 1), { title, ariaPressed: String(isShown) });
    return div("chips branch", choose, h("code", {}, links), pieceChips(daughters));
  };
  const body = div("forks");
  void ask(body, "explain", { sentence, question: { kind: "why" } }).then((report) => {
    if (report) {
      const forks = report.forks.slice(0, FORKS).map(({ text, branches }) => {
        const more = branches.length > BRANCHES && span("aside", `and ${branches.length - BRANCHES} more ways`);
        return div("fork", h("strong", {}, `“${text}”`), branches.slice(0, BRANCHES).map(row), more);
      });
      const remarks = [
        report.forks.length > FORKS && `They differ in ${report.forks.length - FORKS} more places.`,
        !report.complete && `The best ${report.readings} readings were compared.`,
        ...report.notes,
      ];
      fill(body, forks, span("aside", remarks.filter(Boolean).join(" ")));
    }
  });
  return card("Where the readings differ", [], body);
}
