// Sums of the trades on show. They are by market, so that no sum mixes currencies, or rates with prices.
import { levelOf } from "../core/book.js";
import { marketColumn } from "../core/columns.js";
import { add, average, subtract } from "../core/decimal.js";
import { toned } from "../core/dom.js";
import { count, level, size } from "../core/format.js";
import { remembered } from "../core/remembered.js";
import { marketNamed, state } from "../core/state.js";
import { number, table, text } from "../core/table.js";

const stands = (trade) => !["void", "reversed"].includes(trade.state) && !trade.reverses;

// A margin over an index and a loan's fee do not belong in an average of rates.
function sum(trades) {
  const fixed = trades.filter((trade) => !trade.rate_index && trade.contract !== "securities_lending");
  return { size: trades.map((trade) => trade.quantity).reduce(add, "0"), level: average(fixed.map((trade) => [levelOf(trade), trade.quantity])) };
}

function totalsOf(trades) {
  return [...Map.groupBy(trades.filter(stands), (trade) => trade.market)].sort(([a], [b]) => a.localeCompare(b)).map(([market, own]) => ({
    market, trades: String(own.length), bought: sum(own.filter((trade) => trade.buyer === state.firm)), sold: sum(own.filter((trade) => trade.seller === state.firm)),
  }));
}

export function totalsTable() {
  const summed = remembered(totalsOf);
  const totals = table({
    key: (row) => row.market, empty: "Nothing to add up.",
    columns: [
      marketColumn, text("", (row) => toned("dim", marketNamed(row.market)?.currency)), number("Trades", (row) => count(row.trades)),
      number("Bought", (row) => toned("bid", size(row.bought.size))), number("Average", (row) => level(row.bought.level)),
      number("Sold", (row) => toned("offer", size(row.sold.size))), number("Average", (row) => level(row.sold.level)),
      number("Net", (row) => size(subtract(row.bought.size, row.sold.size))),
    ],
  });
  return { element: totals.element, show: (trades) => totals.show(summed(trades)) };
}
