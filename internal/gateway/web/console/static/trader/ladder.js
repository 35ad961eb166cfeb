// The picked book, level by level, as the firm's credit lets it see it. A click fills the ticket and sends nothing.
import { bookKey, describe, isHalted, levelOf, term } from "../core/book.js";
import { levelColumn, sideColumn, sizeColumn } from "../core/columns.js";
import { add, compare, readSize } from "../core/decimal.js";
import { button, el, panel, toned } from "../core/dom.js";
import { ask, input, labelled } from "../core/form.js";
import { level, size } from "../core/format.js";
import { ladderLevels, send } from "../core/link.js";
import { listed, marketNamed, mayTrade, state } from "../core/state.js";
import { number, table, text } from "../core/table.js";
import { question } from "./doubts.js";
import { tenorOf } from "./tenors.js";
import { opposite } from "./touch.js";

// rungs has the highest level first, and blanks above to hold the touch in the middle. A repo's bids are the higher side.
function rungs(book, own, byRate) {
  const found = new Map();
  const at = (value) => found.get(level(value)) ?? found.set(level(value), { level: value }).get(level(value));
  for (const [value, shown] of book.bids ?? []) at(value).bid = shown;
  for (const [value, shown] of book.offers ?? []) at(value).offer = shown;
  for (const order of own) {
    const rung = found.get(level(levelOf(order)));
    if (rung) rung[`own ${order.side}`] = add(rung[`own ${order.side}`] ?? "0", order.open);
  }
  const most = Math.max(...[...found.values()].flatMap((rung) => [rung.bid ?? 0, rung.offer ?? 0]));
  const above = ((byRate ? book.bids : book.offers) ?? []).length;
  const blanks = Array.from({ length: found.size > 0 ? Math.max(0, ladderLevels - above) : 0 }, (_, blank) => ({ blank }));
  const best = [book.bids, book.offers].map((side) => side?.[0]?.[0]);
  return [...blanks, ...[...found.values()].sort((a, b) => compare(b.level, a.level)).map((rung) => ({ ...rung, most, best: best.includes(rung.level) }))];
}

function bar(rung, side) {
  if (!rung[side]) return "";
  const element = toned(`depth ${side}`, size(rung[side]));
  element.style.setProperty("--share", `${Math.round((100 * rung[side]) / rung.most)}%`);
  return element;
}

// A quote can be amended, so a take names the rate on show when its button was pressed.
export function take(number) {
  const quote = state.books.get(bookKey(state.picked ?? {}))?.quotes?.find((q) => q.order === number);
  if (!quote) return;
  const book = state.picked;
  const quantity = input("quantity", { value: size(quote.quantity) });
  ask(`${quote.side === "bid" ? "Sell" : "Buy"} ${describe(book)} at ${level(quote.rate)}`, [labelled("Size", quantity, true)], "Take", async () => {
    const terms = { rate: quote.rate, quantity: readSize(quantity.value, "Size") };
    await question({ ...book, ...terms, side: opposite(quote.side) });
    await send({ type: "take", participant: state.firm, order: number, ...terms });
  });
}

export function ladderPanel(fillTicket) {
  const name = el("span");
  const bidCell = 1;
  const offerCell = 3;
  const ladder = table({
    key: (rung) => rung.level ?? `blank ${rung.blank}`, empty: "No orders.",
    columns: [
      number("Mine", (rung) => toned("warn", size(rung["own bid"]))), number("Bid", (rung) => bar(rung, "bid")),
      { title: "Level", class: "centre", cell: (rung) => toned(rung.best ? "best" : "dim", level(rung.level)) },
      text("Offer", (rung) => bar(rung, "offer")), text("Mine", (rung) => toned("warn", size(rung["own offer"]))),
    ],
    onPick(rung, cell) {
      if (!rung.level) return;
      if (cell === bidCell && rung.bid) fillTicket("offer", rung.level, rung.bid);
      else if (cell === offerCell && rung.offer) fillTicket("bid", rung.level, rung.offer);
      else fillTicket(cell <= bidCell ? "bid" : cell >= offerCell ? "offer" : undefined, rung.level);
    },
  });
  const quotes = table({
    key: (quote) => quote.order, empty: "",
    columns: [sideColumn, levelColumn, sizeColumn, text("Firm", (quote) => quote.participant),
      number("", (quote) => mayTrade() && button("Take", () => take(quote.order)))],
  });

  function draw() {
    const key = bookKey(state.picked ?? {});
    const book = state.books.get(key) ?? {};
    const halted = isHalted(state.picked ?? {});
    name.textContent = state.picked ? `${halted ? "HALTED " : ""}${state.picked.isin ?? state.picked.basket} ${tenorOf(state.picked) ?? ""} ${term(state.picked)}` : "";
    name.className = halted ? "bad" : "";
    ladder.show(rungs(book, listed("orders").filter((order) => bookKey(order) === key), marketNamed(state.market)?.product === "repo"));
    quotes.show(book.quotes ?? []);
    quotes.element.hidden = !book.quotes?.length;
    ladder.element.hidden = !quotes.element.hidden;
  }

  return { element: panel("ladder", "Ladder", [ladder.element, quotes.element], name), draw };
}
