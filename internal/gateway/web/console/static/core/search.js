// Finds instruments by what a user types.
import { instrument } from "./book.js";

const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

// An item's text is kept with it, since there is no time between two keys to work out 50,000.
const searched = Symbol("searched");

export const prepare = (item) => (item[searched] ??= folded(
  [instrument(item), item.isin, item.maturity_date, item.trade, item.market, item.buyer, item.seller].filter(Boolean).join(" ")));

// matching keeps the securities, baskets or trades that have every word typed in their names, numbers or maturities.
export function matching(items, typed) {
  const words = folded(typed).split(/\s+/).filter(Boolean);
  return words.reduce((left, word) => left.filter((item) => prepare(item).includes(word)), items);
}
