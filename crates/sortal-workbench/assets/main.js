// The frame of the page: the address, the tabs, and the grammar's state.

import { call, dropQuestions } from "./api.js";
import { chartView } from "./chart.js";
import { addressWith, counted, fill, h, span } from "./dom.js";
import { lookupView } from "./lookup.js";
import { divideColumns } from "./panes.js";
import { readingsView } from "./readings.js";
import { traceView } from "./trace.js";
import { welcomeView } from "./welcome.js";

const POLL_MILLISECONDS = 400;

/** @param {string} selector */
const part = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));
const input = /** @type {HTMLInputElement} */ (part("#sentence"));
const tabs = [...document.querySelectorAll("nav button")];

/** @type {import("./api.js").Grammar | undefined} */
let grammar;
let shownSentence = "";

function render() {
  const address = new URLSearchParams(location.hash.slice(1));
  const [sentence, tab] = [address.get("sentence") ?? "", address.get("tab") ?? "readings"];
  if (sentence !== shownSentence) {
    input.value = shownSentence = sentence;
  }
  document.title = sentence ? `${sentence} · Sortal` : "Sortal";
  tabs.forEach((button) => (button.ariaCurrent = String(button.getAttribute("data-tab") === tab)));
  dropQuestions();
  if (grammar) {
    fill(part("main"), view(tab, sentence, address.get("name") ?? "", grammar));
  }
}

/**
 * @param {string} tab
 * @param {string} sentence
 * @param {string} name
 * @param {import("./api.js").Grammar} grammar
 */
function view(tab, sentence, name, grammar) {
  if (tab === "lookup") {
    return lookupView(name);
  }
  if (!sentence.trim()) {
    return welcomeView(grammar);
  }
  return tab === "chart"
    ? chartView(sentence, grammar)
    : tab === "trace"
      ? traceView(sentence)
      : readingsView(sentence);
}

/**
 * @param {string} summary
 * @param {string[]} reports
 * @param {boolean} open
 */
function diagnostics(summary, reports, open) {
  return reports.length > 0 && h("details", { open }, h("summary", {}, summary), h("pre", {}, reports.join("\n\n")));
}

/** Follows the grammar's files, for as long as the page is open. */
async function watch() {
  let [edition, errors] = [-1, ""];
  for (;;) {
    let state = ["lost", "no connection"];
    try {
      const status = await call("status", {});
      if (status.edition !== edition) {
        grammar = await call("grammar", {});
        edition = status.edition;
        fill(part("#warnings"), diagnostics(counted(grammar.warningCount, "warning"), grammar.warnings, false));
        render();
      }
      const count = counted(status.errorCount, "error");
      if (errors !== status.errors.join()) {
        errors = status.errors.join();
        fill(part("#errors"), diagnostics(`${count}. The last good grammar is still in use.`, status.errors, true));
      }
      state = status.loading ? ["loading", "compiling…"] : errors ? ["faulty", count] : ["sound", ""];
    } catch {
      // The server has gone, and may come back.
    }
    if (part("#grammar").className !== state[0] || !part("#grammar").textContent?.startsWith(grammar?.name ?? "")) {
      part("#grammar").className = state[0];
      fill(part("#grammar"), grammar?.name, state[1] && span("state", state[1]));
    }
    await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
  }
}

part("#ask").addEventListener("submit", (event) => {
  event.preventDefault();
  const leavesLookup = new URLSearchParams(location.hash.slice(1)).get("tab") === "lookup";
  location.hash = addressWith({ sentence: input.value, ...(leavesLookup && { tab: "", name: "" }) });
});
for (const button of tabs) {
  const tab = button.getAttribute("data-tab") ?? "";
  button.addEventListener("click", () => (location.hash = addressWith({ tab: tab === "readings" ? "" : tab })));
}
addEventListener("hashchange", render);
divideColumns(part("main"));
render();
void watch();
