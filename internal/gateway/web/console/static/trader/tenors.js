// Which book is which tenor. The venue gives the dates, since it has the calendars.
import { variant } from "../core/book.js";
import { define, everyone } from "../core/lists.js";
import { listed, marketNamed } from "../core/state.js";

define({ tenors: { read: everyone("tenors"), after: /^(market_|holiday|calendar)/, every: 60000 } });

const none = [];

export const tenorsOf = (market) => listed("tenors").find((each) => each.market === market)?.tenors ?? none;

export const tenorNamed = (market, name) => tenorsOf(market).find(({ tenor }) => tenor === name.replace(/^SPOT/, ""));

// usualContract is as a book has it, so undefined for a classic repo.
export function usualContract(market) {
  const terms = marketNamed(market)?.terms;
  const contracts = terms?.book_contracts ?? terms?.negotiated_contracts ?? [];
  return contracts.includes("classic") ? undefined : contracts[0];
}

export const isPlain = (book) => book.contract === usualContract(book.market) && !variant({ ...book, contract: undefined });

export const isAt = (book, { start, end }) => book.start === start && book.end === end && isPlain(book);

export const tenorOf = (book) => tenorsOf(book.market).find((dates) => isAt(book, dates))?.tenor;

// plainBook is an instrument's book for some dates, or a bond's for none. A basket is named by its name alone.
export const plainBook = (market, { isin, basket }, { start, end } = {}) =>
  ({ market, ...(basket ? { basket } : { isin }), start, end, contract: start && usualContract(market) });
