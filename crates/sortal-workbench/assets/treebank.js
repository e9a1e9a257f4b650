// The treebanking page: which item is open, its changes, and the keyboard.

import { call } from "./api.js";
import { div, fill, h, reveal } from "./dom.js";
import { callTreebank } from "./treebank-api.js";
import { itemParts, toggleZoom } from "./treebank-item.js";

/**
 * @typedef {import("./treebank-api.js").Item} Item
 * @typedef {import("./treebank-api.js").Decision} Decision
 * @typedef {import("./treebank-api.js").Focus} Focus
 */

const POLL_MILLISECONDS = 1000;
const LOST = "The server does not answer. Start it again: all that this page has shown is saved.";

const [main, list, notice, progress, saving] = ["main", "#items", "#notice", "#progress", "#saving"].map(
  (selector) => /** @type {HTMLElement} */ (document.querySelector(selector)),
);
/** @type {{name: string, items: Item[]}} */
let treebank = { name: "", items: [] };
/** @type {import("./treebank-api.js").View | undefined} */
let view;
/** @type {Focus} */
let focus = {};
let cursor = 0;
/** The decisions that the server has refused for the item. */
const futile = new Set();
let loading = new AbortController();
/** @type {{id: number, done: Promise<unknown>, controller: AbortController} | undefined} */
let prepared;
/** The change that is being saved and shown. */
let changing = Promise.resolve();
let changes = 0;
let [edition, trouble] = [0, ""];

/** @param {unknown} error */
function messageOf(error) {
  return error instanceof TypeError ? LOST : error instanceof Error ? error.message : String(error);
}

function wantedItem() {
  const { items } = treebank;
  const named = items.find(({ id }) => `#${id}` === location.hash);
  return named ?? items.find(({ verdict }) => verdict === "open") ?? items.at(0);
}

/** The next item that is open, going round to the start. */
function nextOpen() {
  const at = treebank.items.findIndex(({ id }) => id === view?.id);
  return [...treebank.items.slice(at + 1), ...treebank.items.slice(0, at)].find(({ verdict }) => verdict === "open");
}

/** @param {Item | undefined} current */
function drawList(current) {
  const { name, items } = treebank;
  items.forEach((item, at) => {
    const link = list.children[at];
    if (link.className !== item.verdict || link.ariaCurrent !== `${item === current}`) {
      Object.assign(link, { className: item.verdict, ariaCurrent: `${item === current}` });
    }
  });
  reveal(list, list.querySelector('[aria-current="true"]'));
  const counts = ["accepted", "rejected", "open"].map((it) => `${items.filter((x) => x.verdict === it).length} ${it}`);
  fill(progress, h("b", {}, name), counts.join(", "));
}

/** @param {number} position */
function point(position) {
  const rows = main.querySelectorAll(".discriminant");
  cursor = Math.max(0, Math.min(position, rows.length - 1));
  rows.forEach((row, at) => (row.ariaCurrent = `${at === cursor}`));
  const { start, end } = view?.trees?.discriminants[cursor]?.yes ?? { start: 0, end: 0 };
  for (const word of main.querySelectorAll(".words button")) {
    const [from, to] = ["data-start", "data-end"].map((name) => Number(word.getAttribute(name)));
    word.classList.toggle("lit", from < end && to > start);
  }
}

/** @param {number} step */
function moveCursor(step) {
  point(cursor + step);
  main.querySelector('.discriminant[aria-current="true"]')?.scrollIntoView({ block: "nearest" });
}

/** @param {?Decision} decision */
function isFutile(decision) {
  return futile.has(JSON.stringify(decision));
}

/**
 * Has an item parsed, so that its forest is ready when the annotator gets there.
 * @param {number} id
 */
function prepare(id) {
  const controller = new AbortController();
  prepared = { id, controller, done: callTreebank("view", { item: id }, controller.signal).catch(() => undefined) };
}

/** Shows the item that the address names, as it is saved. */
async function load() {
  const item = wantedItem();
  if (!item) {
    return fill(main, div("note", "The profile has no items."));
  }
  history.replaceState(null, "", `#${item.id}`);
  if (item.id !== view?.id) {
    [view, focus] = [undefined, { favoured: focus.favoured }];
    futile.clear();
    fill(main, h("div", { className: "words", dir: "auto" }, item.input), div("note", "Parsing…"));
    drawList(item);
  }
  loading.abort();
  const { signal } = (loading = new AbortController());
  const isNew = !view;
  main.ariaBusy = "true";
  try {
    if (isNew) {
      await (prepared?.id === item.id ? prepared.done : prepared?.controller.abort());
    }
    view = await callTreebank("view", { item: item.id, ...focus }, signal);
    item.verdict = view.verdict;
    drawList(item);
    fill(main, itemParts(view, { focus, refocus, change, point, isFutile }));
    point(0);
    const next = isNew && view.verdict === "open" && nextOpen();
    if (next) {
      prepare(next.id);
    }
  } catch (error) {
    if (!signal.aborted) {
      fill(notice, messageOf(error));
    }
  } finally {
    main.ariaBusy = `${loading.signal !== signal}`;
  }
}

/** @param {Focus} wanted */
function refocus(wanted) {
  focus = wanted;
  load();
}

/**
 * Saves a change, and then shows it. A second click before that would answer a question that is no longer asked, so it
 * is dropped, unless all that is being saved is a comment.
 * @param {import("./treebank-api.js").Change} wanted
 */
function change(wanted) {
  const [item, weight] = [view?.id, wanted.action === "comment" ? 0 : 1];
  if (view && (changes === 0 || weight === 0)) {
    const { revision } = view;
    changes += weight;
    changing = changing
      .then(() => save({ item, revision: view && view.id === item ? view.revision : revision, ...wanted }))
      .finally(() => (changes -= weight));
  }
}

/** @param {import("./treebank-api.js").Change & {item?: number, revision: string}} request */
async function save(request) {
  fill(saving, "Saving…");
  fill(notice, trouble);
  try {
    const { saved } = await callTreebank("change", request);
    fill(saving, saved ? "Saved" : "Not saved");
    if (!saved) {
      fill(notice, "Not saved: this item was changed in another window. Here it is as it now stands.");
    }
    if (request.action !== "decide") {
      futile.clear();
    }
    focus = { favoured: focus.favoured };
  } catch (error) {
    fill(saving, "Not saved");
    const isLost = error instanceof TypeError;
    fill(notice, isLost ? LOST : `Not saved: ${messageOf(error)}.`);
    if (isLost) {
      return;
    } else if (messageOf(error).includes("fails when it is built")) {
      futile.add(JSON.stringify(request.decision));
    }
  }
  await load();
}

/** @param {Item | undefined} item */
function go(item) {
  if (item) {
    location.hash = `${item.id}`;
  }
}

/** @param {number} step */
function neighbour(step) {
  const onlyOpen = document.querySelector("#only-open:checked");
  const [all, current] = [step > 0 ? treebank.items : treebank.items.toReversed(), wantedItem()];
  return current && all.slice(all.indexOf(current) + 1).find(({ verdict }) => !onlyOpen || verdict === "open");
}

/** @param {"yes" | "no"} answer */
function decide(answer) {
  const decision = view?.trees?.discriminants[cursor]?.[answer];
  if (decision) {
    change({ action: "decide", decision });
  } else if (decision === null) {
    fill(notice, "The tables cannot record a no to this whole chain. Say no to one of its rules, or yes to another.");
  }
}

/** @param {KeyboardEvent} event */
function acceptOrGoOn({ shiftKey }) {
  const shown = view?.trees?.shown;
  if (view && view.verdict !== "open" && !shiftKey) {
    go(nextOpen() ?? neighbour(1));
  } else if (shown && (shiftKey || view?.trees?.listed === 1)) {
    change({ action: "accept", text: shown.outline });
  } else if (shown) {
    fill(notice, "Several trees remain. Decide further, or accept the one shown with Shift+Enter.");
  }
}

/** @param {number} step */
function stepTree(step) {
  const reading = (view?.trees?.shown?.index ?? 0) + step;
  if (reading >= 0 && reading < (view?.trees?.found ?? 0)) {
    refocus({ ...focus, reading });
  }
}

/** @type {Record<string, (event: KeyboardEvent) => unknown>} */
const KEYS = {
  arrowdown: () => moveCursor(1),
  arrowup: () => moveCursor(-1),
  arrowright: () => go(neighbour(1)),
  arrowleft: () => go(neighbour(-1)),
  y: () => decide("yes"),
  n: () => decide("no"),
  u: () => change({ action: "undo" }),
  x: () => change({ action: "reject" }),
  enter: acceptOrGoOn,
  ",": () => stepTree(-1),
  ".": () => stepTree(1),
  f: () => refocus({ ...focus, favoured: !focus.favoured }),
  z: toggleZoom,
  c: () => document.getElementById("comment")?.focus(),
  escape: () => refocus({ ...focus, span: undefined }),
};

document.onkeydown = (event) => {
  const key = event.key.toLowerCase();
  // Enter belongs to a button or a link that the keyboard has reached.
  const owner = key === "enter" ? "#comment, :is(button, a):focus-visible" : "#comment";
  const isTaken = event.target instanceof Element && event.target.matches(owner);
  const isPlain = !(event.ctrlKey || event.metaKey || event.altKey) && (!event.repeat || key.startsWith("arrow"));
  if (!isTaken && isPlain && Object.hasOwn(KEYS, key)) {
    event.preventDefault();
    KEYS[key](event);
  }
};

/** Starts afresh whenever the grammar has changed, or the server has been started again. */
async function poll() {
  const before = trouble;
  try {
    const status = await call("status", {});
    trouble =
      status.errors.length > 0 ? `The grammar has errors, so its last good state is used.\n${status.errors[0]}` : "";
    if (status.edition !== edition) {
      treebank = await callTreebank("items", {});
      edition = status.edition;
      list.replaceChildren();
      treebank.items.forEach(({ id, input }) =>
        list.append(h("a", { href: `#${id}`, title: input }, `${id} ${input}`)),
      );
      futile.clear();
      load();
    }
  } catch (error) {
    trouble = messageOf(error);
  }
  if (trouble !== before) {
    fill(notice, trouble);
  }
  setTimeout(poll, POLL_MILLISECONDS);
}

// A link that kept the focus would take the next Enter.
list.addEventListener("click", ({ target }) => target instanceof HTMLElement && target.blur());
window.onhashchange = () => {
  fill(notice, trouble);
  fill(saving);
  load();
};
poll();
