// Every firm's resting orders and live trades.
import { describe } from "../core/book.js";
import { instrumentColumn, levelColumn, marketColumn, sideColumn, sizeColumn, termColumn } from "../core/columns.js";
import { el, toned } from "../core/dom.js";
import { select, setChoices } from "../core/form.js";
import { clock, count, day, size, words } from "../core/format.js";
import { act, send } from "../core/link.js";
import { announce, listed } from "../core/state.js";
import { number, text } from "../core/table.js";
import { edit, nameField, remark, wide } from "./fields.js";
import { listing } from "./listing.js";
import { firmChoices, firmLabel, marketChoices } from "./names.js";
import { mostWatched, watchOnly } from "./sources.js";

const cancel = (order) => act({ type: "cancel", participant: order.participant, id: order.id }, `Order ${order.order} is cancelled.`,
  `Cancel ${firmLabel(order.participant)}'s ${order.side} for ${size(order.open)} ${describe(order)}?`, "Cancel the order").then(() => watchOnly());

function voidTrade(trade) {
  const fields = [wide(nameField("note", "Reason", undefined, { required: true })), remark("One that has settled is undone by an opposite trade.")];
  edit(`Void trade ${trade.trade}, ${firmLabel(trade.buyer)} buys from ${firmLabel(trade.seller)}: ${size(trade.quantity)} ${describe(trade)}`, fields, "Void", async ({ note }) => {
    await send({ type: "void_trade", trade: trade.trade, note });
    watchOnly();
    announce(`Trade ${trade.trade} is undone.`);
  });
}

function stage(trade) {
  if (trade.review) return toned("warn", `review: ${words(trade.review)}`);
  return toned(trade.state === "confirmed" ? "good" : "warn", words(trade.state));
}

const firmColumn = (title, field) => text(title, (item) => firmLabel(item[field]));

const shortfall = (name, which) => (listed(name).length < mostWatched ? "" : `Only the ${which} ${count(String(mostWatched))}: choose a market or a firm.`);

function build() {
  const [market, firm, moreOrders, moreTrades] = [select("market"), select("participant"), toned("warn"), toned("warn")];
  market.onchange = firm.onchange = () => watchOnly({ market: market.value, participant: firm.value });
  const orders = listing("live-orders", "Resting orders", {
    key: (order) => order.order, empty: "No resting orders.", words: (order) => [order.order, order.participant, order.market, describe(order)],
    columns: [
      number("Order", (order) => order.order), firmColumn("Firm", "participant"), marketColumn, instrumentColumn, termColumn, sideColumn, levelColumn,
      number("Open", (order) => size(order.open)), number("Shown", (order) => size(order.shown)), number("Filled", (order) => size(order.filled)),
      number("", (order) => orders.button("Cancel", order, cancel, "danger")),
    ],
  }, moreOrders, market, firm);
  const trades = listing("live-trades", "Live trades", {
    key: (trade) => trade.trade, empty: "No live trades.", words: (trade) => [trade.trade, trade.buyer, trade.seller, trade.market, describe(trade)],
    columns: [
      number("Trade", (trade) => trade.trade), text("Matched", (trade) => `${day(trade.matched_at)} ${clock(trade.matched_at)}`), firmColumn("Buyer", "buyer"), firmColumn("Seller", "seller"),
      marketColumn, instrumentColumn, termColumn, levelColumn, sizeColumn, text("State", stage), number("", (trade) => trades.button("Void", trade, voidTrade, "danger")),
    ],
  }, moreTrades);
  function draw() {
    setChoices(market, [["", "Every market"], ...marketChoices()]);
    setChoices(firm, [["", "Every firm"], ...firmChoices()]);
    orders.show(listed("allOrders"));
    trades.show(listed("allTrades"));
    moreOrders.textContent = shortfall("allOrders", "oldest");
    moreTrades.textContent = shortfall("allTrades", "newest");
  }
  return { element: el("div", { class: "view" }, orders.element, trades.element), draw };
}

export const activity = { name: "Activity", needs: ["allOrders", "allTrades", "participants"], build };
