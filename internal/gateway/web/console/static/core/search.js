// Finds instruments by what a user types.
import { instrument } from "./book.js";

const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

// An item's text is kept with it, since there is no time between two keys to work out 50,000.
const searched = Symbol("searched");

export const prepare = (item) => (item[searched] ??= folded(`${instrument(item)} ${item.isin ?? ""} ${item.maturity_date ?? ""}`));

// matching keeps the securities or baskets whose ISIN, name, coupon and maturity hold every word typed.
export function matching(items, typed) {
  const words = folded(typed).split(/\s+/).filter(Boolean);
  return words.reduce((left, word) => left.filter((item) => prepare(item).includes(word)), items);
}
