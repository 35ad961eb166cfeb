// The trading screen: one market's books, the ladder and curve of the one picked, the ticket, orders and trades.
import { bookKey, days, instrument, term } from "../core/book.js";
import { el, panel, toned } from "../core/dom.js";
import { select, setChoices } from "../core/form.js";
import { level, size, words } from "../core/format.js";
import { watch } from "../core/link.js";
import { changed, listed, marketNamed, mayTrade, state } from "../core/state.js";
import { number, table, text } from "../core/table.js";
import { allTrades, tradeTable } from "./blotter.js";
import { curvePanel } from "./curve.js";
import { ladderPanel } from "./ladder.js";
import { cancelAll, ordersPanel } from "./orders.js";
import { tapePanel } from "./tape.js";
import { ticketPanel } from "./ticket.js";

const sortKey = (book) => `${book.basket ? 0 : 1}${book.basket ?? book.isin} ${String(days(book) ?? 99999).padStart(5, "0")}${bookKey(book)}`;

// A picked book stays in the list when it empties, so that the ladder never jumps to another.
function sortedBooks() {
  const books = [...state.books.values()];
  if (state.picked && !state.books.has(bookKey(state.picked))) books.push({ ...state.picked, bids: [], offers: [], quotes: [] });
  return books.map((book) => [sortKey(book), book]).sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, book], i, all) => ({ ...book, first: i === 0 || instrument(all[i - 1][1]) !== instrument(book) }));
}

function bookTable(onPick) {
  return table({
    key: bookKey, onPick, empty: "No book has orders that you can see. The ticket starts one.",
    columns: [
      text("Instrument", (book) => toned(book.first ? "first" : "repeated", instrument(book))), text("Term", term),
      number("Size", (book) => toned("dim", size(book.bids?.[0]?.[1]))), number("Bid", (book) => toned("bid", level(book.bids?.[0]?.[0]))),
      number("Offer", (book) => toned("offer", level(book.offers?.[0]?.[0]))), number("Size", (book) => toned("dim", size(book.offers?.[0]?.[1]))),
    ],
  });
}

function build() {
  const ticket = ticketPanel();
  const parts = [ladderPanel(ticket.fill), ticket, ordersPanel(), curvePanel(), tapePanel()];
  const books = bookTable(pick);
  const trades = tradeTable();
  const phase = el("span");
  const choice = select("market");
  choice.onchange = () => {
    watch(state.firm, choice.value);
    choice.blur();
  };

  function pick(book) {
    if (!book || !state.lists.baskets || !state.lists.securities) return; // the ticket could not name its instrument
    state.picked = book;
    ticket.setBook(book);
    changed();
  }

  function step(by) {
    const sorted = sortedBooks();
    pick(sorted[sorted.findIndex((book) => bookKey(book) === bookKey(state.picked ?? {})) + by]);
    requestAnimationFrame(() => books.element.querySelector("[aria-selected=true]")?.scrollIntoView({ block: "nearest" }));
  }

  function draw() {
    setChoices(choice, listed("markets").filter((market) => market.member).map((market) => market.market));
    if (choice.value && choice.value !== state.market) watch(state.firm, choice.value);
    const market = marketNamed(state.market);
    phase.textContent = market ? `${market.clearing}, ${market.currency}, ${market.halted ? "HALTED" : words(market.phase)}` : "";
    phase.className = market?.halted || market?.phase === "closed" ? "bad" : "dim";
    parts.forEach((part) => part.draw());
    if (!state.picked && state.subscribed && ticket.untouched()) pick(sortedBooks()[0]);
    books.show(sortedBooks(), state.picked && bookKey(state.picked));
    trades.show(allTrades().slice(0, 30));
  }

  const keys = {
    j: () => step(1), ArrowDown: () => step(1), k: () => step(-1), ArrowUp: () => step(-1),
    m() {
      choice.selectedIndex = (choice.selectedIndex + 1) % choice.length;
      changed();
    },
    ...(mayTrade() && { b: () => ticket.start("bid"), o: () => ticket.start("offer"), x: cancelAll }),
  };
  function press(key) {
    keys[key]?.();
    return key in keys;
  }

  const element = el("div", { class: "view desk" },
    panel("books", "Books", books.element, phase, choice), parts.map((part) => part.element), panel("trades", "Latest trades", trades.element));
  return { element, draw, press };
}

export const desk = {
  name: "Desk", needs: ["baskets", "orders", "trades"], build,
  keys: [
    ["j k ↓ ↑", "next or previous book"], ["m", "next market"], ["b o", "start a bid or an offer"],
    ["↓ ↑ in the level", "one tick down or up"], ["Enter", "send the ticket"], ["x", "cancel all orders"],
  ],
};
