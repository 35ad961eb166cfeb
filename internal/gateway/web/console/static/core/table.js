// A table that is redrawn many times a second under the user's hand. Rows keep their elements, and a cell is replaced
// only if it would look different, so focus, selection and a click in progress all survive. A cell's handlers must
// therefore depend on nothing but its row's key.
import { el } from "./dom.js";

const mostRows = 300;

export const text = (title, cell) => ({ title, cell });
export const number = (title, cell) => ({ title, cell, class: "number" });

export function table({ columns, key, empty, onPick }) {
  const body = el("tbody");
  const nothing = el("p", { class: "empty" }, "Loading…");
  const head = el("thead", {}, el("tr", {}, columns.map((column) => el("th", { class: column.class, scope: "col" }, column.title))));
  const rows = new Map();

  function rowFor(id) {
    if (!rows.has(id)) {
      const row = { element: el("tr", {}, columns.map((column) => el("td", { class: column.class }))) };
      if (onPick) row.element.onclick = (event) => event.target.closest("button") || onPick(row.item, event.target.closest("td")?.cellIndex);
      rows.set(id, row);
    }
    return rows.get(id);
  }

  function show(all, selected) {
    const items = all.slice(0, mostRows);
    const ids = items.map(key);
    const wanted = new Set(ids);
    for (const [id, row] of rows) {
      if (wanted.has(id)) continue;
      row.element.remove();
      rows.delete(id);
    }
    items.forEach((item, place) => {
      const row = rowFor(ids[place]);
      row.item = item;
      columns.forEach((column, i) => {
        const cell = row.element.cells[i];
        const fresh = el("td", { class: column.class }, column.cell(item));
        if (!fresh.isEqualNode(cell)) cell.replaceChildren(...fresh.childNodes);
      });
      if (onPick) row.element.setAttribute("aria-selected", ids[place] === selected);
      if (body.rows[place] !== row.element) body.insertBefore(row.element, body.rows[place] ?? null);
    });
    nothing.textContent = all.length > mostRows ? `${all.length - mostRows} more are not shown.` : empty;
    nothing.hidden = all.length > 0 && all.length <= mostRows;
  }

  return { element: el("div", {}, el("table", { class: onPick && "pickable" }, head, body), nothing), show };
}
