// Saves trades as CSV.
import { security } from "../core/book.js";
import { el } from "../core/dom.js";
import { marketNamed, state } from "../core/state.js";
import { bought, counterparty, endCash, startCash } from "./trades.js";

const figure = (value) => value ?? "";

// Text that a spreadsheet would run as a formula gets an apostrophe before it, as in the venue's reports.
const words = (value) => (value ? `"${value.replace(/^(?=\s*[=+\-@＝＋－＠]|[\t\r])/, "'").replaceAll('"', '""')}"` : "");

const own = (name, kind) => [name, kind, (trade) => trade[name]];

const columns = [
  own("trade", figure), ["time", figure, (trade) => trade.matched_at], ["status", figure, (trade) => (trade.changed && trade.state === "confirmed" ? "changed" : trade.state)],
  ["firm", words, () => state.firm], ["side", figure, (trade) => (trade.buyer === trade.seller ? "both" : bought(trade) ? "buy" : "sell")], ["counterparty", words, counterparty],
  own("market", words), own("isin", words), ["name", words, (trade) => security(trade.isin)?.name], own("basket", words),
  ["start", figure, (trade) => trade.start ?? trade.settlement_date ?? trade.legs?.[0].settlement_date], own("end", figure),
  ["contract", figure, (trade) => (trade.start ? trade.contract ?? "classic" : "outright")], own("rate_index", figure), own("haircut", figure),
  own("rate", figure), own("price", figure), own("quantity", figure), ["currency", words, (trade) => marketNamed(trade.market)?.currency],
  ["start_cash", figure, startCash], ["end_cash", figure, endCash],
];

export function exportTrades(trades, name) {
  const lines = [columns.map(([title]) => title), ...trades.map((trade) => columns.map(([, kind, value]) => kind(value(trade))))];
  // Without the byte order mark a spreadsheet guesses the encoding.
  const href = URL.createObjectURL(new Blob(["\ufeff", ...lines.map((cells) => `${cells.join()}\r\n`)], { type: "text/csv" }));
  el("a", { href, download: `${name}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
