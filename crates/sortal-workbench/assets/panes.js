// Dividers between the columns of any view, which can be dragged or moved with the arrow keys.

import { h } from "./dom.js";

const LEAST_WIDTH = 160;
const KEY_STEP = 40;

/**
 * Gives dividers to every `.columns` that appears in the element.
 * @param {Element} root
 */
export function divideColumns(root) {
  const divideAll = () => root.querySelectorAll(".columns:not(:has(> .divider))").forEach(divide);
  new MutationObserver(divideAll).observe(root, { childList: true, subtree: true });
}

/** @param {Element} row */
function divide(row) {
  const columns = [...row.children].filter((column) => column instanceof HTMLElement);
  // Rows with the same kinds of columns share their widths, which the browser remembers.
  const key = `widths of ${columns.map((column) => column.className).join(", ")}`;
  /** @param {string[]} widths */
  const apply = (widths) =>
    columns.forEach((column, at) => (column.style.flex = widths[at] ? `${widths[at]} 1 0` : ""));
  const measure = () => columns.map((column) => column.getBoundingClientRect().width);

  /**
   * @param {number[]} widths
   * @param {number} left The column on the left of the divider.
   * @param {number} distance
   */
  function move(widths, left, distance) {
    const by = Math.max(LEAST_WIDTH - widths[left], Math.min(distance, widths[left + 1] - LEAST_WIDTH));
    const moved = widths.map((width, at) => (width + (at === left ? by : at === left + 1 ? -by : 0)).toFixed(0));
    const shares = moved.map((width) => (width === "0" ? `${LEAST_WIDTH}` : width));
    apply(shares);
    localStorage.setItem(key, shares.join(" "));
  }

  apply(localStorage.getItem(key)?.split(" ") ?? []);
  columns.slice(1).forEach((column, left) => {
    const title = "Drag to resize, or double-click to reset";
    const divider = h("div", {
      className: "divider",
      role: "separator",
      tabIndex: 0,
      ariaOrientation: "vertical",
      title,
    });
    divider.onpointerdown = (down) => {
      const widths = measure();
      divider.setPointerCapture(down.pointerId);
      divider.onpointermove = (event) => move(widths, left, event.clientX - down.clientX);
    };
    divider.onlostpointercapture = () => (divider.onpointermove = null);
    divider.onkeydown = ({ key }) => {
      if (key === "ArrowLeft" || key === "ArrowRight") {
        move(measure(), left, key === "ArrowLeft" ? -KEY_STEP : KEY_STEP);
      }
    };
    divider.ondblclick = () => {
      apply([]);
      localStorage.removeItem(key);
    };
    column.before(divider);
  });
}
