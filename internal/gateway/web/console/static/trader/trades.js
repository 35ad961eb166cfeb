// The firm's trades as a table, with what is urgent about each.
import { describe } from "../core/book.js";
import { instrumentColumn, levelColumn, marketColumn, sizeColumn, termColumn } from "../core/columns.js";
import { add } from "../core/decimal.js";
import { button, toned } from "../core/dom.js";
import { cash, clock, countdown, day, size, words } from "../core/format.js";
import { act } from "../core/link.js";
import { remembered } from "../core/remembered.js";
import { mayTrade, now, state } from "../core/state.js";
import { number, table, text } from "../core/table.js";
import { allocate } from "./allocate.js";
import { proposalButtons } from "./proposal.js";
import { reviewStep } from "./review.js";

const newestFirst = remembered((live = [], voided) =>
  [...live.filter((trade) => !voided.has(trade.trade)), ...voided.values()].sort((a, b) => b.trade.length - a.trade.length || (a.trade < b.trade ? 1 : -1)));

// allTrades gives the same array until a trade changes.
export const allTrades = () => newestFirst(state.lists.trades, state.voided, state.voided.size);

export const bought = (trade) => trade.buyer === state.firm;
export const counterparty = (trade) => (bought(trade) ? trade.seller : trade.buyer);
export const toAllocate = (trade) => trade.needs_allocation && trade.seller === state.firm;
export const left = (time) => Date.parse(time) - now();
export const unwinding = (trade) => trade.state === "unwind" && left(trade.unwind_until) > 0;

// A live trade has its cash in its legs, and a past one in itself.
function total(trade, field) {
  const amounts = (trade.legs ?? [trade]).map((leg) => leg[field]).filter(Boolean);
  return amounts.length > 0 ? amounts.reduce(add) : undefined;
}

export const startCash = (trade) => total(trade, "start_cash") ?? total(trade, "cash");
export const endCash = (trade) => total(trade, "end_cash");

// status gives [tone, text].
function status(trade) {
  if (trade.state === "void") return ["bad", `Void: ${words(trade.reason)}`];
  if (trade.state === "reversed") return ["bad", `Reversed by ${trade.reversed_by}`];
  if (unwinding(trade)) return ["warn", `Unwind ${countdown(left(trade.unwind_until))}`];
  if (trade.review) return ["warn", `Review: ${words(trade.review)}`];
  if (trade.proposal) return ["warn", trade.proposal.cancel ? "Cancellation proposed" : "Change proposed"];
  if (trade.state === "confirmed") return ["good", trade.changed ? "Confirmed, changed since" : "Confirmed"];
  if (!trade.needs_allocation) return ["dim", "Pending"];
  if (!toAllocate(trade)) return ["dim", "Seller to allocate"];
  if (!trade.allocate_by) return ["warn", "To allocate"];
  return left(trade.allocate_by) > 0 ? ["warn", `Allocate in ${countdown(left(trade.allocate_by))}`] : ["bad", "Allocation overdue"];
}

const reject = (trade) => act({ type: "reject_match", participant: state.firm, trade: trade.trade }, `Trade ${trade.trade} is rejected.`,
  `Reject trade ${trade.trade}, ${size(trade.quantity)} ${describe(trade)}? What remains of both orders is cancelled.`, "Reject");

// An action that lapses has a cell of its own, so that another does not slide under the pointer.
const actions = (buttons) => number("", (trade) => mayTrade() && !trade.past && buttons(trade));

// tradeTable is the blotter's if it has onPick, and otherwise the desk's, which has less room.
export function tradeTable(onPick) {
  const wide = (...columns) => (onPick ? columns : []);
  return table({
    key: (trade) => trade.trade, onPick, empty: "No trades.",
    columns: [
      number("Trade", (trade) => trade.trade), ...wide(text("Date", (trade) => day(trade.matched_at))), text("Time", (trade) => clock(trade.matched_at)),
      ...wide(marketColumn), { ...instrumentColumn, class: "brief" }, termColumn,
      text("Side", (trade) => (bought(trade) ? toned("bid", "Buy") : toned("offer", "Sell"))), levelColumn, sizeColumn,
      text("With", (trade) => counterparty(trade) ?? toned("dim", "unnamed")),
      ...wide(number("Start cash", (trade) => cash(startCash(trade)))), number("End cash", (trade) => cash(endCash(trade))),
      text("Status", (trade) => toned(...status(trade))),
      actions((trade) => (toAllocate(trade) ? button("Allocate", () => allocate(trade.trade), "warn") : onPick && reviewStep(trade))),
      actions((trade) => unwinding(trade) && button("Reject", () => reject(trade), "danger")), ...wide(actions(proposalButtons)),
    ],
  });
}
