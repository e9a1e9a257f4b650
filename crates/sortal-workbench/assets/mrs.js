// An MRS as a table, with linked variables.

import { div, h, nameLink, span } from "./dom.js";

/**
 * For each relation, a text that is the same in another reading just if the relation says the same there. Variables are
 * numbered anew in each reading, so each goes by the relations that it belongs to.
 * @param {import("./api.js").Mrs} mrs
 */
function signatures(mrs) {
  /** @param {import("./api.js").Relation} relation */
  const name = (relation) => `${relation.predicate}@${relation.lnk?.from}`;
  /** @param {string} variable */
  const owners = (variable) => {
    const low = mrs.constraints?.find((constraint) => constraint.high === variable)?.low ?? variable;
    const own = mrs.relations.filter((relation) => relation.arguments.ARG0 === variable);
    return (own.length > 0 ? own : mrs.relations.filter((relation) => relation.label === low).slice(0, 1)).map(name);
  };
  return mrs.relations.map((relation) => {
    const values = Object.entries(relation.arguments).map(([role, value]) => `${role}=${owners(value).sort().join()}`);
    return [name(relation), ...values].join(" ");
  });
}

/**
 * @param {import("./api.js").Mrs} mrs
 * @param {?import("./api.js").Mrs} [other] Relations that differ from this one's stand out.
 */
export function mrsTable(mrs, other) {
  /** @param {string} name */
  const properties = (name) => Object.entries(mrs.variables?.[name]?.properties ?? {}).map((pair) => pair.join(": "));
  /** @param {string} name */
  const variable = (name) => h("var", { title: properties(name).join("\n") }, name);
  /** @type {(role: string, value: string | undefined) => HTMLElement | undefined} */
  const argument = (role, value) =>
    value === undefined
      ? undefined
      : span("argument", span("role", role), role === "CARG" ? `"${value}"` : variable(value));
  /** @type {(left: string, relation: string, right: string) => HTMLElement} */
  const constraint = (left, relation, right) => span("argument", variable(left), ` ${relation} `, variable(right));

  const [ours, theirs] = [signatures(mrs), other && signatures(other)];
  const rows = mrs.relations.map((relation, at) =>
    h(
      "tr",
      { className: theirs && !theirs.includes(ours[at]) ? "differs" : "" },
      h("td", {}, variable(relation.label)),
      h(
        "th",
        {},
        nameLink(relation.predicate),
        relation.lnk && span("role", ` ${relation.lnk.from}:${relation.lnk.to}`),
      ),
      h(
        "td",
        {},
        Object.entries(relation.arguments).map(([role, value]) => argument(role, value)),
      ),
    ),
  );
  const described = Object.keys(mrs.variables ?? {}).filter((name) => properties(name).length > 0);
  const body = div(
    "mrs",
    h("p", {}, argument("TOP", mrs.top), argument("INDEX", mrs.index)),
    h("table", {}, rows),
    h(
      "p",
      {},
      mrs.constraints?.map(({ high, low, left, right, relation }) =>
        constraint(high ?? left ?? "", relation, low ?? right ?? ""),
      ),
    ),
    h(
      "p",
      {},
      described.map((name) => span("argument", variable(name), span("role", ` ${properties(name).join(", ")}`))),
    ),
  );
  body.onmouseover = ({ target }) => {
    const name = target instanceof HTMLElement && target.matches("var") ? target.textContent : null;
    body.querySelectorAll("var").forEach((element) => element.classList.toggle("linked", element.textContent === name));
  };
  return body;
}
