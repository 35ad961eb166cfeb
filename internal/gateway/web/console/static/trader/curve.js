// The term structure of the picked instrument: the best bid and offer of each of its books, shortest first.
import { days, labelOf, variant } from "../core/book.js";
import { chart } from "../core/chart.js";
import { el, panel } from "../core/dom.js";
import { day } from "../core/format.js";
import { state } from "../core/state.js";
import { tenorOf } from "./tenors.js";
import { best } from "./touch.js";

export function curvePanel() {
  const name = el("span");
  const curve = chart("Best rates by end date", "No repo rates to draw.");

  function draw() {
    const picked = state.picked ?? {};
    const books = [...state.books.values()]
      .filter((book) => book.end && book.isin === picked.isin && book.basket === picked.basket && variant(book) === variant(picked))
      .sort((a, b) => a.end.localeCompare(b.end) || days(a) - days(b));
    name.textContent = labelOf(picked) ?? "";
    curve.draw(books.map((book) => tenorOf(book) ?? day(book.end)), [
      { name: "Bid", tone: "bid", values: books.map((book) => Number(best(book, "bid")?.level)) },
      { name: "Offer", tone: "offer", values: books.map((book) => Number(best(book, "offer")?.level)) },
    ]);
  }

  return { element: panel("curve", "Term structure", curve.element, name), draw };
}
