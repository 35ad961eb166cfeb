// A field that picks one instrument from a list of any length, by part of its ISIN or name.
import { instrument } from "./book.js";
import { el } from "./dom.js";
import { input } from "./form.js";
import { matching, mostFound } from "./search.js";
import { table, text } from "./table.js";

// picker offers what choices() gives. chosen() is undefined from the first key until something is picked.
export function picker(name, choices, onPick = () => {}) {
  const field = input(name, { role: "combobox", "aria-label": name, "aria-expanded": "false", placeholder: "ISIN or name" });
  const options = table({ key: instrument, empty: "Nothing matches.", columns: [text("Instrument", instrument)], onPick: choose });
  // A press on the list must not take the focus from the field, which would close it.
  const list = el("div", { class: "scroller", hidden: true, tabindex: -1, onmousedown: (event) => event.preventDefault() }, options.element);
  let chosen;
  let found = [];
  let place = 0;

  function setOpen(open) {
    list.hidden = !open;
    field.ariaExpanded = open;
  }

  function mark(to) {
    place = Math.max(0, Math.min(to, found.length - 1));
    options.show(found, found[place] && instrument(found[place]));
    options.reveal(place);
  }

  function search() {
    found = matching(choices(), chosen ? "" : field.value, mostFound);
    setOpen(true);
    mark(0);
  }

  function set(item) {
    chosen = item;
    field.value = item ? instrument(item) : "";
    setOpen(false);
  }

  function choose(item) {
    set(item);
    onPick(item);
  }

  // The instruments may arrive after the keys.
  document.addEventListener("draw", () => !list.hidden && found.length === 0 && search());
  field.oninput = () => {
    chosen = undefined;
    search();
  };
  field.onclick = () => {
    if (chosen) field.select();
    search();
  };
  field.onblur = () => (!chosen && !list.hidden && field.value && found.length === 1 ? choose(found[0]) : setOpen(false));
  field.onkeydown = (event) => {
    const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (by && list.hidden) search();
    else if (by) mark(place + by);
    else if (event.key !== "Enter" || list.hidden) return;
    else if (found[place]) choose(found[place]);
    event.preventDefault();
  };

  return { element: el("div", { class: "picker" }, field, list), field, chosen: () => chosen, set };
}
