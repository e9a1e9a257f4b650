// The server's requests and answers.

import { div, fill } from "./dom.js";

/**
 * @typedef {{start: number, end: number, index: number}} Item
 * @typedef {{kind: "why"} | {kind: "attempt", rule: string, daughters: Item[]}} Question
 * @typedef {{kind: "reading", index: number} | {kind: "item", item: Item}
 *   | {kind: "mended", question: Question, cause: number}} TreeName
 * @typedef {{kind: string, name: string, nth: number}} Name
 * @typedef {{kind: "node", tree: TreeName, node: number} | {kind: "definition", name: Name}
 *   | {kind: "side", question: Question, cause: number, daughter: number, wanted: boolean}
 *   | {kind: "traced", item: number}} Subject
 *
 * @typedef {{file: string, line: number, text: string, definition: string}} Source
 * @typedef {{type: string, gloss: ?string, origins: (Source & {through: ?string, words: ?string})[]}} Side
 * @typedef {{rule: string, daughter: number, path: string[], wanted: Side, found: Side}} Clash
 * @typedef {{start: number, end: number, text: string, label: string, name: string}} Constituent
 * @typedef {{kind: string, message: string, text: string, source: ?Source, daughters: Constituent[], clashes: Clash[],
 *   other_roots: Clash[], decisive: boolean, suggestions: string[], repairs: {sentence: string}[]}} Cause
 * @typedef {{file: string, line: number, before: string[], after: string[], confirmed: boolean}} Edit
 * @typedef {{names: string[], daughters: Constituent[], readings: number[]}} Branch
 * @typedef {{summary: string, cover: Constituent[], causes: Cause[], notes: string[], complete: boolean, clear: boolean,
 *   edits: Edit[], readings: number, forks: {text: string, branches: Branch[]}[]}} Report
 *
 * @typedef {{label: string, predicate: string, arguments: Record<string, string>,
 *   lnk?: {from: number, to: number}}} Relation
 * @typedef {{top?: string, index?: string, relations: Relation[],
 *   constraints?: {relation: string, high?: string, low?: string, left?: string, right?: string}[],
 *   variables?: Record<string, {properties?: Record<string, string>}>}} Mrs
 *
 * @typedef {{name: string, types: number, entries: number, rules: {name: string, arity: number, kind: string}[],
 *   warnings: string[], warningCount: number}} Grammar
 * @typedef {{number: number, start: number, end: number, types: string[], complete: boolean,
 *   operation: string, rule: ?string, premises: number[]}} TracedItem
 *
 * @typedef {object} Answers
 * @property {{edition: number, loading: boolean, errors: string[], errorCount: number}} status
 * @property {Grammar} grammar
 * @property {{status: string, message: ?string, readings: {score: number, root: ?string}[], more: boolean,
 *   seconds: number}} parse
 * @property {{status: string, message: ?string, sentences: {text: string, score: number, derivations: number}[],
 *   more: boolean}} generate
 * @property {Report} explain
 * @property {{words: string[], cells: {start: number, end: number, size: number}[]}} chart
 * @property {{text: string, items: {label: string, name: string, daughters: string[]}[], more: boolean}} cell
 * @property {{svg: string, brief: string, mrs: ?Mrs, latex?: string}} tree
 * @property {{svg: string, warnings: string[]}} graph
 * @property {{source: string, good: string[], bad: string[]}} suggestions
 * @property {{title: string, name: ?string, svg: string, matches: number, more: boolean, places: string[][],
 *   placeCount: number, latex?: string}} matrix
 * @property {{words: string[], steps: TracedItem[][], dropped: [number, number][][], ending: string}} trace
 * @property {{hits: {name: Name, words: ?string, type: ?string}[], count: number,
 *   counts: Record<string, number>}} names
 * @property {{pieces: {file: string, line: number, text: string, documentation: string}[],
 *   type: ?string, hierarchy: ?string, uses: {name: Name, file: string, line: number}[],
 *   useCount: number}} definition
 */

/**
 * @template {keyof Answers} Route
 * @param {Route} route
 * @param {object} request
 * @param {AbortSignal} [signal]
 * @returns {Promise<Answers[Route]>}
 */
export async function call(route, request, signal) {
  const headers = { "Content-Type": "application/json" };
  const response = await fetch(`api/${route}`, { method: "POST", headers, body: JSON.stringify(request), signal });
  if (!response.ok) {
    throw new Error(await response.text());
  }
  return response.json();
}

/** @type {Map<Element, AbortController>} */
const waiting = new Map();

/**
 * Asks on behalf of an element, in place of whatever it asked before. An error is shown in the element. There is no
 * answer after an error, or once the question has been dropped.
 * @template {keyof Answers} Route
 * @param {Element} element
 * @param {Route} route
 * @param {object} request
 * @returns {Promise<Answers[Route] | undefined>}
 */
export async function ask(element, route, request) {
  waiting.get(element)?.abort();
  const controller = new AbortController();
  waiting.set(element, controller);
  element.ariaBusy = "true";
  try {
    return await call(route, request, controller.signal);
  } catch (error) {
    if (!controller.signal.aborted) {
      fill(element, div("problem", error instanceof Error ? error.message : String(error)));
    }
    return undefined;
  } finally {
    if (waiting.get(element) === controller) {
      waiting.delete(element);
      element.ariaBusy = "false";
    }
  }
}

/** Drops every open question, which makes the server stop working on it. */
export function dropQuestions() {
  waiting.forEach((controller) => controller.abort());
}
