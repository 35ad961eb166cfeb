// A table that is redrawn many times a second under the user's hand. Rows keep their elements, and a cell is replaced
// only if it would look different, so focus, selection and a click in progress all survive. A cell's handlers must
// therefore depend on nothing but its row's key. Only the rows in sight are drawn, so a list may be of any length: its
// parent must be what scrolls.
//
// A column may have looks(item), a string that changes whenever its cell would. That saves making the cell to compare it.
// If every column has one, a row that goes out of sight is used again for another.
import { el } from "./dom.js";

const rowHeight = 23; // as in controls.css
const spareRows = 4; // drawn beyond each edge

export const text = (title, cell) => ({ title, cell });
export const number = (title, cell) => ({ title, cell, class: "number" });

export function table({ columns, key, empty, onPick, height = rowHeight }) {
  const body = el("tbody");
  const nothing = el("p", { class: "empty" }, "Loading…");
  const head = el("thead", {}, el("tr", {}, columns.map((column) => el("th", { class: column.class, scope: "col" }, column.title))));
  const element = el("div", { class: "rows" }, el("table", { class: onPick && "pickable" }, head, body), nothing);
  const rows = new Map();
  let all;
  let selected;
  let sight = { top: 0, height: 400 };

  const reuses = columns.every((column) => column.looks);

  function rowFor(id, spare) {
    if (!rows.has(id) && spare.length > 0) rows.set(id, spare.shift());
    if (!rows.has(id)) {
      const row = { looks: [], element: el("tr", {}, columns.map((column) => el("td", { class: column.class }))) };
      if (onPick) row.element.onclick = (event) => event.target.closest("button") || onPick(row.item, event.target.closest("td")?.cellIndex, event.target);
      rows.set(id, row);
    }
    return rows.get(id);
  }

  function draw() {
    const length = Math.ceil(sight.height / height) + 2 * spareRows;
    const first = Math.max(0, Math.min(Math.floor(sight.top / height) - spareRows, all.length - length));
    const items = all.slice(first, first + length);
    element.style.paddingBlock = `${first * height}px ${(all.length - first - items.length) * height}px`;
    const ids = items.map(key);
    const wanted = new Set(ids);
    const spare = [];
    for (const [id, row] of rows) {
      if (wanted.has(id)) continue;
      if (reuses) spare.push(row);
      else row.element.remove();
      rows.delete(id);
    }
    items.forEach((item, place) => {
      const row = rowFor(ids[place], spare);
      row.item = item;
      columns.forEach((column, i) => {
        const looks = column.looks?.(item);
        if (looks !== undefined && looks === row.looks[i]) return;
        row.looks[i] = looks;
        const cell = row.element.cells[i];
        const fresh = el("td", { class: column.class }, column.cell(item));
        if (!fresh.isEqualNode(cell)) cell.replaceChildren(...fresh.childNodes);
      });
      if (onPick && row.element.ariaSelected !== String(ids[place] === selected)) row.element.ariaSelected = ids[place] === selected;
      if (body.rows[place] !== row.element) body.insertBefore(row.element, body.rows[place] ?? null);
    });
    spare.forEach((row) => row.element.remove());
    if (nothing.textContent !== empty) nothing.textContent = empty;
    nothing.hidden = all.length > 0;
  }

  function show(items, selectedKey) {
    [all, selected] = [items, selectedKey];
    draw();
  }

  function look() {
    const scroller = element.parentElement;
    if (!scroller?.clientHeight) return;
    scroller.addEventListener("scroll", look);
    sizes.observe(scroller);
    if (scroller.scrollTop === sight.top && scroller.clientHeight === sight.height) return;
    sight = { top: scroller.scrollTop, height: scroller.clientHeight };
    if (all) draw();
  }
  // In the next frame, since drawing changes the sizes that are being reported.
  const sizes = new ResizeObserver(() => requestAnimationFrame(look));
  sizes.observe(element);

  // reveal scrolls just far enough to show the row at a place in the list.
  function reveal(place) {
    const scroller = element.parentElement;
    if (!scroller || place < 0) return;
    scroller.scrollTop = Math.min(place * height, Math.max(scroller.scrollTop, (place + 1) * height + head.offsetHeight - scroller.clientHeight));
    look();
  }

  return { element, show, reveal };
}
