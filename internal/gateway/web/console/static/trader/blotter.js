// The firm's live trades, and what can still be done about each.
import { describe, instrument } from "../core/book.js";
import { instrumentColumn, levelColumn, marketColumn, sizeColumn, termColumn } from "../core/columns.js";
import { add } from "../core/decimal.js";
import { button, el, panel, toned } from "../core/dom.js";
import { ask, input, labelled, select } from "../core/form.js";
import { cash, clock, countdown, day, size, words } from "../core/format.js";
import { act, send } from "../core/link.js";
import { changed, listed, mayTrade, now, state } from "../core/state.js";
import { number, table, text } from "../core/table.js";
import { allocate } from "./allocate.js";
import { proposalButtons, toAnswer } from "./proposal.js";

export function allTrades() {
  const live = listed("trades").filter((trade) => !state.voided.has(trade.trade));
  return [...live, ...state.voided.values()].sort((a, b) => Number(BigInt(b.trade) - BigInt(a.trade)));
}

const bought = (trade) => trade.buyer === state.firm;
const toAllocate = (trade) => trade.needs_allocation && trade.seller === state.firm;
const left = (time) => Date.parse(time) - now();
const unwinding = (trade) => trade.state === "unwind" && left(trade.unwind_until) > 0;

function total(trade, field) {
  const amounts = (trade.legs ?? []).map((leg) => leg[field]).filter(Boolean);
  return amounts.length > 0 ? cash(amounts.reduce(add)) : "";
}

function status(trade) {
  if (trade.state === "void") return toned("bad", `Void: ${words(trade.reason)}`);
  if (unwinding(trade)) return toned("warn", `Unwind ${countdown(left(trade.unwind_until))}`);
  if (trade.review) return toned("warn", `Review: ${words(trade.review)}`);
  if (trade.proposal) return toned("warn", trade.proposal.cancel ? "Cancellation proposed" : "Change proposed");
  if (trade.state === "confirmed") return toned("good", trade.changed ? "Confirmed, changed since" : "Confirmed");
  if (!trade.needs_allocation) return toned("dim", "Pending");
  if (!toAllocate(trade)) return toned("dim", "Seller to allocate");
  if (!trade.allocate_by) return toned("warn", "To allocate");
  return left(trade.allocate_by) > 0 ? toned("warn", `Allocate in ${countdown(left(trade.allocate_by))}`) : toned("bad", "Allocation overdue");
}

const reject = (trade) => act({ type: "reject_match", participant: state.firm, trade: trade.trade }, `Trade ${trade.trade} is rejected.`,
  `Reject trade ${trade.trade}, ${size(trade.quantity)} ${describe(trade)}? What remains of both orders is cancelled.`, "Reject");

function requestReview(trade) {
  const reason = input("note");
  ask(`Ask for trade ${trade.trade} to be reviewed as an error`, [labelled("Reason", reason, true)], "Request review",
    () => send({ type: "request_review", participant: state.firm, trade: trade.trade, note: reason.value || undefined }));
}

const escalate = (trade) => act({ type: "escalate_review", participant: state.firm, trade: trade.trade }, `The review of trade ${trade.trade} goes to a survey.`,
  `Have the operator survey other firms on trade ${trade.trade}? The rulebook may charge a fee for this.`, "Escalate");

function reviewStep(trade) {
  if (["seeking_consent", "price_named"].includes(trade.review)) return button("Escalate", () => escalate(trade));
  return trade.state === "confirmed" && !trade.review && button("Review", () => requestReview(trade));
}

// Each action has a cell of its own, so that one does not slide under the pointer when another lapses.
const action = (label, allowed, run, tone) => number("", (trade) => mayTrade() && allowed(trade) && button(label, () => run(trade), tone));

export function tradeTable(onPick) {
  return table({
    key: (trade) => trade.trade, onPick, empty: "No live trades.",
    columns: [
      number("Trade", (trade) => trade.trade), text("Time", (trade) => clock(trade.matched_at)), marketColumn, instrumentColumn, termColumn,
      text("Side", (trade) => (bought(trade) ? toned("bid", "Buy") : toned("offer", "Sell"))), levelColumn, sizeColumn,
      text("With", (trade) => (bought(trade) ? trade.seller : trade.buyer) ?? toned("dim", "cleared")),
      number("Start cash", (trade) => total(trade, "start_cash") || total(trade, "cash")), number("End cash", (trade) => total(trade, "end_cash")),
      text("Status", status), action("Allocate", toAllocate, allocate, "warn"), action("Reject", unwinding, reject, "danger"),
      ...(onPick ? [number("", (trade) => mayTrade() && reviewStep(trade)), number("", (trade) => mayTrade() && proposalButtons(trade))] : []),
    ],
  });
}

function build() {
  let picked;
  const filter = select("filter", [["all", "All trades"], ["open", "To allocate or in unwind"]]);
  filter.onchange = changed;
  const trades = tradeTable((trade) => {
    picked = trade.trade;
    changed();
  });
  const legs = table({
    key: (leg) => `${leg.uti} ${leg.isin}`, empty: "Pick a trade that has its collateral.",
    columns: [
      text("Security", instrument), number("Nominal", (leg) => size(leg.nominal)), number("Dirty price", (leg) => leg.dirty_price),
      text("Settles", (leg) => day(leg.settlement_date ?? leg.start)), text("Currency", (leg) => leg.currency),
      number("Start cash", (leg) => cash(leg.start_cash ?? leg.cash)), number("End cash", (leg) => cash(leg.end_cash)),
      text("Clearing", (leg) => leg.clearing), text("UTI", (leg) => leg.uti),
    ],
  });

  function draw() {
    const all = allTrades();
    const shown = all.find((trade) => trade.trade === picked) ?? all[0];
    trades.show(all.filter((trade) => filter.value === "all" || toAllocate(trade) || unwinding(trade)), shown?.trade);
    legs.show(shown?.legs ?? []);
  }

  const element = el("div", { class: "view footed" }, panel("blotter", "Blotter", trades.element, filter), panel("legs", "Confirmations", legs.element));
  return { element, draw };
}

export const blotter = { name: "Blotter", needs: ["trades", "baskets"], build, waiting: () => allTrades().filter((trade) => toAllocate(trade) || toAnswer(trade)).length };
