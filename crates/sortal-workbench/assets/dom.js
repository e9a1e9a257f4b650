// Builds the page. Text from a sentence or a grammar only ever becomes a text node.

/** @typedef {Node | string | null | undefined | false} Child */

/** A drawing that is fitted to its panel shrinks no further than this, and then scrolls, so that it can be read. */
const LEAST_SCALE = 0.7;

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Child | Child[])[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function h(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  fill(element, ...children);
  return element;
}

/**
 * @param {Element} element
 * @param {(Child | Child[])[]} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat().flatMap((child) => (child ? [child] : [])));
}

/**
 * @param {string} className
 * @param {(Child | Child[])[]} children
 */
export function div(className, ...children) {
  return h("div", { className }, ...children);
}

/**
 * @param {string} className
 * @param {(Child | Child[])[]} children
 */
export function span(className, ...children) {
  return h("span", { className }, ...children);
}

/**
 * @param {Child | Child[]} label
 * @param {() => unknown} onclick
 * @param {Partial<HTMLButtonElement>} properties
 */
export function button(label, onclick, properties = {}) {
  return h("button", { type: "button", onclick, ...properties }, label);
}

/**
 * A panel with a heading, and tools beside it.
 * @param {Child | Child[]} title
 * @param {Child[]} tools
 * @param {Child[]} body
 */
export function card(title, tools, ...body) {
  return h("section", { className: "card" }, h("header", {}, h("h2", {}, title), div("tools", tools)), body);
}

/**
 * The server's drawing, read as XML.
 * @param {string} svg
 */
export function drawing(svg) {
  const picture = document.importNode(new DOMParser().parseFromString(svg, "image/svg+xml").documentElement, true);
  picture.style.minWidth = `${Number(picture.getAttribute("width")) * LEAST_SCALE}px`;
  return picture;
}

/**
 * The value of `data-KEY` at the target of an event, or around it.
 * @param {Event} event
 * @param {string} key
 */
export function dataAt(event, key) {
  const target = event.target instanceof Element ? event.target.closest(`[data-${key}]`) : null;
  return target?.getAttribute(`data-${key}`) ?? null;
}

/**
 * Buttons that save a drawing.
 * @param {string} stem
 * @param {() => string} svg
 * @param {() => Promise<string | undefined>} latex
 */
export function exporters(stem, svg, latex) {
  /** @type {(name: string, text: string | undefined) => void} */
  const save = (name, text) => {
    if (text) {
      const href = URL.createObjectURL(new Blob([text]));
      h("a", { href, download: name }).click();
      URL.revokeObjectURL(href);
    }
  };
  return [
    button("SVG", () => save(`${stem}.svg`, svg()), { title: "Save the drawing as it is shown" }),
    button("LaTeX", async () => save(`${stem}.tex`, await latex()), { title: "Save it as LaTeX" }),
  ];
}

/**
 * A link to the definition of a type, a rule or an entry.
 * @param {string} name
 * @param {string} text
 */
export function nameLink(name, text = name) {
  return h("a", { href: addressWith({ tab: "lookup", name }) }, text);
}

/**
 * The page's address, with some of its parameters changed. An empty one is left out.
 * @param {Record<string, string>} changes
 */
export function addressWith(changes) {
  const parameters = { ...Object.fromEntries(new URLSearchParams(location.hash.slice(1))), ...changes };
  return `#${new URLSearchParams(Object.entries(parameters).filter(([, value]) => value))}`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun, plural = `${noun}s`) {
  return `${count.toLocaleString("en")} ${count === 1 ? noun : plural}`;
}

/**
 * Scrolls a box, and nothing around it, so that an element inside is in view.
 * @param {Element} box
 * @param {Element | null} element
 */
export function reveal(box, element) {
  if (element) {
    const [outer, inner] = [box.getBoundingClientRect(), element.getBoundingClientRect()];
    if (inner.top < outer.top || inner.top + 50 > outer.bottom) {
      box.scrollTop += inner.top - outer.top - outer.height / 2;
    }
    if (inner.left < outer.left || inner.right > outer.right) {
      box.scrollLeft += inner.left - outer.left - Math.max(20, (outer.width - inner.width) / 2);
    }
  }
}
