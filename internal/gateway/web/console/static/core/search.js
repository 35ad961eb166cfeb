// Finds instruments by what a user types.
import { instrument } from "./book.js";

const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

// An item's text is kept with it, since there is no time between two keys to work out 50,000.
const searched = Symbol("searched");

export const prepare = (item) => (item[searched] ??= folded(
  [instrument(item), item.isin, item.maturity_date, item.trade, item.market, item.buyer, item.seller].filter(Boolean).join(" ")));

// A list's texts are kept side by side, which is quicker to go through, so a list must not be altered once it is searched.
const indexes = new WeakMap();

// mostFound is for a search of a whole market, whose first letters would otherwise copy all of it.
export const mostFound = 1000;

// matching keeps the securities, baskets or trades that have every word typed in their names, numbers or maturities.
export function matching(items, typed, most = Infinity) {
  // The longest word is likely to rule out the most.
  const words = folded(typed).split(/\s+/).filter(Boolean).sort((a, b) => b.length - a.length);
  if (!indexes.has(items)) indexes.set(items, items.map(prepare));
  if (words.length === 0) return items;
  const texts = indexes.get(items);
  const found = [];
  for (let i = 0; i < texts.length && found.length < most; i++) {
    let held = 0;
    while (held < words.length && texts[i].includes(words[held])) held++;
    if (held === words.length) found.push(items[i]);
  }
  return found;
}
