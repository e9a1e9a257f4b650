// The treebanking page's requests and answers.

import { call } from "./api.js";

/**
 * @typedef {"open" | "accepted" | "rejected"} Verdict
 * @typedef {{id: number, input: string, verdict: Verdict}} Item
 * @typedef {{state: number, kind: number, key: string, start: number, end: number}} Decision
 * @typedef {{yes: Decision, no: ?Decision, count: string, share: number, favoured: boolean}} Discriminant
 * @typedef {{index: number, old: ?boolean, outline: string, svg: string, mrs: ?import("./api.js").Mrs}} Shown
 * @typedef {{count: string, listed: ?number, found: number, stop: ?string, ranked: boolean, stale: boolean,
 *   discriminantCount: number, wantedCount: number, discriminants: Discriminant[], shown: ?Shown}} Trees
 * @typedef {Item & {revision: string, author: string, comment: string, decisions: Decision[], problem?: string,
 *   words?: {form: string, start: number, end: number}[], infinite?: boolean, trees?: Trees}} View
 * @typedef {{span?: [number, number], favoured?: boolean, reading?: number}} Focus
 * @typedef {{action: string, decision?: Decision, index?: number, text?: string}} Change
 *
 * @typedef {object} Answers
 * @property {{name: string, items: Item[]}} items
 * @property {View} view
 * @property {{saved: boolean}} change
 */

/**
 * @template {keyof Answers} Route
 * @param {Route} route
 * @param {object} request
 * @param {AbortSignal} [signal]
 * @returns {Promise<Answers[Route]>}
 */
export function callTreebank(route, request, signal) {
  return call(/** @type {never} */ (`treebank/${route}`), request, signal);
}
