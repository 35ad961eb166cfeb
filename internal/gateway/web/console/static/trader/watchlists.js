// The user's watchlists, which this browser keeps, and the choice of what the grid lists.
import { button, confirmed, el } from "../core/dom.js";
import { ask, input, labelled, select, setChoices } from "../core/form.js";
import { place, preferences } from "../core/kept.js";
import { announce, changed } from "../core/state.js";

const mostLists = 20;
const mostWatched = 1000;
const first = "Watchlist";
const prefix = "list:";

// load gives [name, labels] pairs, of which there is always one.
function load() {
  const kept = [preferences.get("watchlists")].flat().filter((list) => typeof list?.[0] === "string" && Array.isArray(list[1]));
  return new Map(kept.length > 0 ? kept.map(([name, labels]) => [name, new Set(labels)]) : [[first, new Set()]]);
}

export function watchlists() {
  let lists = load();
  let name = place.get("watchlist"); // of the one that a star adds to
  const choice = select("list");
  const current = () => lists.get(name) ?? lists.values().next().value;

  // edit starts from what is stored, which another tab may have changed.
  function edit(change) {
    lists = load();
    change();
    if (!preferences.set("watchlists", [...lists].map(([each, labels]) => [each, [...labels]]))) announce("This browser will not keep the watchlist.", "bad");
    lists = load();
    offer(choice.value);
  }

  function offer(value) {
    setChoices(choice, [["all", "All instruments"], ["quoted", "With orders"], ...[...lists.keys()].map((each) => [prefix + each, `★ ${each}`])]);
    choice.value = value;
    choice.value ||= "all";
    if (choice.value.startsWith(prefix)) name = choice.value.slice(prefix.length);
    if (!lists.has(name)) [name] = lists.keys();
    remove.hidden = !choice.value.startsWith(prefix);
    place.set("list", choice.value);
    place.set("watchlist", name);
    changed();
  }

  function create() {
    const typed = input("name", { required: true, maxlength: 30 });
    ask("New watchlist", [labelled("Name", typed, true)], "Create", () => {
      const wanted = typed.value.trim();
      if (!wanted || lists.has(wanted)) throw new Error("Give a name that no watchlist has.");
      if (lists.size >= mostLists) throw new Error(`There can be ${mostLists} watchlists at most.`);
      edit(() => lists.set(wanted, new Set()));
      offer(prefix + wanted);
    });
  }

  function toggle(label) {
    edit(() => {
      if (current().delete(label)) return announce(`${label} is off ${name}.`);
      if (current().size >= mostWatched) return announce(`A watchlist holds ${mostWatched} instruments at most.`, "bad");
      current().add(label);
      announce(`${label} is on ${name}.`);
    });
  }

  async function discard(unwanted) {
    if (await confirmed(`Delete the watchlist ${unwanted}?`, "Delete")) edit(() => lists.delete(unwanted));
  }

  const remove = button("Delete", () => discard(name), "local");
  choice.onchange = () => {
    offer(choice.value);
    choice.blur();
  };
  addEventListener("storage", () => {
    lists = load();
    offer(choice.value);
  });
  offer(place.get("list"));
  return {
    element: el("span", { class: "tools" }, choice, button("New list", create, "local"), remove), toggle, current,
    // showing is "all", "quoted" or a watchlist's labels.
    showing: () => (choice.value.startsWith(prefix) ? current() : choice.value),
  };
}
