// The trading screen: one market's grid, the ladder and curve of the book picked, the ticket, orders and trades.
import { bookKey } from "../core/book.js";
import { el, panel } from "../core/dom.js";
import { select, setChoices } from "../core/form.js";
import { words } from "../core/format.js";
import { place } from "../core/kept.js";
import { watch } from "../core/link.js";
import { changed, listed, marketNamed, mayTrade, state } from "../core/state.js";
import { curvePanel } from "./curve.js";
import { gridPanel } from "./grid.js";
import { ladderPanel, take } from "./ladder.js";
import { cancelAll, ordersPanel } from "./orders.js";
import { tapePanel } from "./tape.js";
import { plainBook, tenorNamed, tenorOf } from "./tenors.js";
import { ticketPanel } from "./ticket.js";
import { opposite } from "./touch.js";
import { allTrades, tradeTable } from "./trades.js";

const latestTrades = 30;

// keptBook is the one picked before a reload. If that was yesterday, it is the same tenor on today's dates.
function keptBook() {
  const { book, tenor } = place.get("picked") ?? {};
  if (book?.market !== state.market) return undefined;
  return tenor ? plainBook(book.market, book, tenorNamed(book.market, tenor)) : book;
}

function build() {
  const ticket = ticketPanel(show);
  const parts = [ticket, ladderPanel(ticket.fill), ordersPanel(), curvePanel(), tapePanel()];
  const grid = gridPanel({ pick, trade });
  const trades = tradeTable();
  const phase = el("span");
  const choice = select("market");
  choice.onchange = () => {
    open(choice.value);
    choice.blur();
  };

  function open(market) {
    choice.value = market;
    place.set("market", market);
    watch(state.firm, market);
    grid.draw(); // at once, so that no click falls on the last market's books
    ticket.draw();
  }

  function show(book) {
    state.picked = JSON.parse(bookKey(book));
    place.set("picked", { book: state.picked, tenor: tenorOf(book) });
    changed();
  }

  function pick(book) {
    show(book);
    ticket.setBook(book);
  }

  // trade deals with the best on a side, or starts that side if it is empty.
  function trade(side, best) {
    if (!best) ticket.fill(side);
    else if (best.order && mayTrade()) take(best.order);
    else ticket.fill(opposite(side), best.level, best.size);
  }

  function pickAtFirst() {
    const kept = keptBook();
    if (kept) pick(kept);
    else grid.pickFirst();
    grid.revealPicked();
  }

  function draw() {
    const markets = listed("markets").filter((market) => market.member).map((market) => market.market);
    setChoices(choice, markets);
    if (markets.length > 0 && !markets.includes(state.market)) open(markets.find((market) => market === place.get("market")) ?? markets[0]);
    const market = marketNamed(state.market);
    phase.textContent = market ? `${market.clearing}, ${market.currency}, ${market.halted ? "HALTED" : words(market.phase)}` : "";
    phase.className = market?.halted || market?.phase === "closed" ? "bad" : "dim";
    parts.forEach((part) => part.draw());
    grid.draw();
    if (!state.picked && state.subscribed && state.lists.tenors && state.lists.securities && state.lists.baskets && ticket.untouched()) pickAtFirst();
    trades.show(allTrades().slice(0, latestTrades));
  }

  const moves = { j: [1, 0], ArrowDown: [1, 0], k: [-1, 0], ArrowUp: [-1, 0], h: [0, -1], ArrowLeft: [0, -1], l: [0, 1], ArrowRight: [0, 1] };
  const keys = {
    ...Object.fromEntries(Object.entries(moves).map(([key, move]) => [key, () => grid.step(...move)])),
    "/": grid.search, w: grid.watch, m: () => choice.length > 1 && open(choice.options[(choice.selectedIndex + 1) % choice.length].value),
    ...(mayTrade() && { b: () => ticket.start("bid"), o: () => ticket.start("offer"), x: cancelAll }),
  };
  function press(key) {
    keys[key]?.();
    return key in keys;
  }

  const books = panel("books", "Books", [], ...grid.tools, phase, choice);
  books.lastChild.replaceWith(grid.content);
  const element = el("div", { class: "view desk" }, books, parts.map((part) => part.element), panel("trades", "Latest trades", trades.element));
  return { element, draw, press };
}

export const desk = {
  name: "Desk", needs: ["baskets", "tenors", "orders", "trades"], build,
  keys: [
    ["j k ↓ ↑", "next or previous instrument"], ["h l ← →", "shorter or longer tenor"], ["/", "search"], ["w", "put on or take off the watchlist"], ["m", "next market"],
    ["b o", "start a bid or an offer"], ["↓ ↑ in the level", "one tick down or up"], ["Enter", "send the ticket"], ["x", "cancel all orders"],
  ],
};
