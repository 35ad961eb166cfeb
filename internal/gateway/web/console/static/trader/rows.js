// The grid's rows. A row is an instrument, with its books, or one more of its books that has no tenor's column.
import { bookKey, days, labelOf, listedIn, security } from "../core/book.js";
import { remembered } from "../core/remembered.js";
import { matching, mostFound } from "../core/search.js";
import { state } from "../core/state.js";
import { tenorOf, tenorsOf } from "./tenors.js";

const sortKey = (item) => `${item.basket ? 0 : 1}${labelOf(item)}`;
const byTerm = (a, b) => (days(a) ?? Infinity) - (days(b) ?? Infinity) || bookKey(a).localeCompare(bookKey(b));
const isOdd = (book) => (book.start ? !tenorOf(book) : Boolean(book.spread));

export const rowKey = (row) => (row.further ? bookKey(row.odd) : sortKey(row));

// rowSource gives a function from what is typed and what is being shown to the rows. Instruments with orders come first.
// A book that empties keeps its row, so that no other slides under the pointer.
export function rowSource() {
  let scope;
  let seen; // every book since the market was opened or its day began, by key
  let quoted; // their instruments, by label

  const unquoted = remembered((instruments) => instruments.filter((item) => !quoted.has(labelOf(item))));
  const rest = remembered((instruments, typed, showing) => {
    if (showing === "quoted") return [];
    return showing === "all" || typed ? matching(instruments, typed, mostFound) : instruments.filter((item) => showing.has(labelOf(item)));
  });

  const withRoomAbove = remembered((items, length) => Array.from({ length }).concat(items)); // so that a new price copies no long list

  function notice(books) {
    const now = JSON.stringify([state.firm, state.market, tenorsOf(state.market)]);
    if (scope !== now) [scope, seen, quoted] = [now, new Map(), new Map()];
    for (const [key, book] of books) {
      if (!seen.has(key)) seen.set(key, JSON.parse(key));
      if (!quoted.has(labelOf(book))) quoted.set(labelOf(book), book.basket ? { basket: book.basket } : { isin: book.isin });
    }
  }

  // A search looks through the whole market even from a watchlist, since that is how one is filled.
  return (typed, showing) => {
    notice(state.books);
    const all = [...seen].map(([key, named]) => state.books.get(key) ?? named);
    // Dates that are being typed in the ticket come and go, so the picked book is not remembered.
    if (state.picked && isOdd(state.picked) && !seen.has(bookKey(state.picked)) && quoted.has(labelOf(state.picked))) all.push(state.picked);
    const books = Map.groupBy(all, labelOf);
    const items = [...quoted.values()].map((item) => (item.isin && security(item.isin)) || item).filter((item) => typed || !showing.has || showing.has(labelOf(item)));
    const top = matching(items, typed).toSorted((a, b) => (sortKey(a) < sortKey(b) ? -1 : 1)).flatMap(({ isin, basket }) => {
      const own = books.get(basket ?? isin);
      const [odd, ...further] = own.filter(isOdd).sort(byTerm);
      return [{ isin, basket, books: own, odd }, ...further.map((book) => ({ isin, basket, odd: book, further: true }))];
    });
    const rows = withRoomAbove(rest(unquoted(listedIn(state.market), quoted, quoted.size), typed, showing), top.length);
    return { rows: Object.assign(rows, top), hasOdd: top.some((row) => row.odd) };
  };
}
