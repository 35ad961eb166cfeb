// The best of a book, whether it matches by itself or lists quotes to take.
import { compare } from "../core/decimal.js";

// best gives { level, size }, with the order's number for a quote, or undefined for an empty side.
export function best(book, side) {
  const quotes = (book.quotes ?? []).filter((quote) => quote.side === side).sort((a, b) => compare(a.rate, b.rate) * (side === "bid" ? 1 : -1));
  if (quotes.length > 0) return { level: quotes[0].rate, size: quotes[0].quantity, order: quotes[0].order };
  const [level, size] = book[`${side}s`]?.[0] ?? [];
  return level && { level, size };
}

export const opposite = (side) => (side === "bid" ? "offer" : "bid");
