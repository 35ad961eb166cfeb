// Names for books. Orders, trades, requests and depth all carry a book's fields, so any of them will do as one.
import { day, level, month, size, words } from "./format.js";
import { remembered } from "./remembered.js";
import { marketNamed, state } from "./state.js";

const variantFields = ["contract", "haircut", "open_ended", "rate_index", "extend_days", "spread", "against"];
const fields = ["market", "isin", "basket", "start", "end", ...variantFields];

const only = (names, book) => Object.fromEntries(names.filter((name) => book[name] !== undefined).map((name) => [name, book[name]]));

export const bookKey = (book) => JSON.stringify(only(fields, book));

// variantOf is what sets a book apart from the plain repo in its instrument and dates.
export const variantOf = (book) => only(variantFields, book);

export const labelOf = (item) => item.basket ?? item.isin;

export const levelOf = (item) => item.rate ?? item.price;

export const days = (book) => (book.start && book.end ? (Date.parse(book.end) - Date.parse(book.start)) / 86400000 : undefined);

export const security = (isin) => state.lists.securities?.byKey.get(isin);

export function instrument(book) {
  const bond = book.maturity_date ? book : !book.basket && security(book.isin);
  return bond ? `${bond.isin} ${bond.name ?? `${bond.coupon}% ${month(bond.maturity_date)}`}` : book.basket ?? book.isin ?? "";
}

export function variant(book) {
  return [
    book.contract !== "classic" && words(book.contract), Number(book.haircut) && `haircut ${book.haircut}%`, book.rate_index,
    book.extend_days && `extends ${book.extend_days}d`, book.spread && `${words(book.spread)} spread`, book.against && `against ${book.against}`,
  ].filter(Boolean).join(", ");
}

export function term(book) {
  const dates = book.start && `${day(book.start)} – ${book.end ? `${day(book.end)} ${days(book)}d` : "open"}`;
  return [dates, variant(book)].filter(Boolean).join(", ");
}

// shortName is for a narrow table. It keeps the start, which alone tells tom-next from spot-next.
export const shortName = (book) => [book.isin ?? book.basket, day(book.start), book.start && (book.end ? `${days(book)}d` : "open"), variant(book) && "*"].filter(Boolean).join(" ");

const inMarket = remembered((market, baskets = [], securities = []) => baskets.concat(securities).filter((item) => item.markets?.includes(market)));

// listedIn gives the same array until the market's instruments change. Do not alter it.
export const listedIn = (market) => inMarket(market, state.lists.baskets, state.lists.securities);

export const isHalted = (book) => Boolean(marketNamed(book.market)?.halted_instruments?.includes(labelOf(book)));

export const describe = (book) => [instrument(book), term(book)].filter(Boolean).join(", ");

export const deal = (item) => `${size(item.quantity)} ${describe(item)} at ${level(levelOf(item))}`;
