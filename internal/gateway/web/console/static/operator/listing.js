// A panel with a table of any length, and a field that searches it.
import { button, el, panel } from "../core/dom.js";
import { input } from "../core/form.js";
import { count } from "../core/format.js";
import { remembered } from "../core/remembered.js";
import { matching } from "../core/search.js";
import { announce, changed } from "../core/state.js";
import { table } from "../core/table.js";

function holding(words) {
  return (items, typed) => typed.toLowerCase().split(/\s+/).filter(Boolean)
    .reduce((left, word) => left.filter((item) => words(item).join(" ").toLowerCase().includes(word)), items);
}

// listing searches the texts that words gives for an item. Without words its items are instruments.
export function listing(id, title, { words, ...layout }, ...tools) {
  const search = input("search", { type: "search", placeholder: words ? "Search" : "ISIN or name", "aria-label": `Search ${title}`, oninput: changed });
  const tally = el("span", { class: "dim" });
  const rows = table(layout);
  const find = remembered(words ? holding(words) : matching);
  const element = panel(id, title, [rows.element, el("p", { class: "empty" }, "Nothing matches.")], tally, ...tools, search);
  element.classList.add("listing");
  let all = [];

  function show(items) {
    const found = find((all = items), search.value);
    const says = [...new Set([found.length, all.length])].map((length) => count(String(length))).join(" of ");
    if (tally.textContent !== says) tally.textContent = says;
    element.classList.toggle("unmatched", found.length === 0 && all.length > 0);
    rows.show(found);
  }

  // A row outlives its item, so its button acts on the item as it is when pressed.
  const rowButton = (label, item, run, tone) => button(label, () => {
    const key = layout.key(item);
    const now = all.find((each) => layout.key(each) === key);
    return now ? run(now) : announce("That row has just gone.", "warn");
  }, tone);

  return { element, show, button: rowButton };
}
