// The firm's resting orders and quotes, in every market.
import { describe, levelOf, shortName } from "../core/book.js";
import { levelColumn, sideColumn } from "../core/columns.js";
import { add, readDecimal, readSize } from "../core/decimal.js";
import { button, el, panel } from "../core/dom.js";
import { ask, input, labelled } from "../core/form.js";
import { level, size } from "../core/format.js";
import { act, send } from "../core/link.js";
import { listed, mayTrade, state } from "../core/state.js";
import { number, table, text } from "../core/table.js";
import { question } from "./doubts.js";

export const cancelAll = () => act({ type: "cancel_all", participant: state.firm }, "All orders are cancelled.",
  `Cancel all of ${state.firm}'s orders, quotes and offers, in every market?`, "Cancel all");

const cancel = ({ participant, id, order }) => act({ type: "cancel", participant, id }, `Order ${order} is cancelled.`);

function amend(orderNumber) {
  const order = listed("orders").find((o) => o.order === orderNumber);
  const value = input("level", { value: level(levelOf(order)) });
  const whole = add(order.open, order.filled ?? "0");
  const total = input("quantity", { value: size(whole) });
  ask(`Amend ${order.side} ${order.order}: ${describe(order)}`, [labelled("Level", value), labelled("Total size, fills included", total)], "Amend", async () => {
    const terms = { [order.rate === undefined ? "price" : "rate"]: readDecimal(value.value, "Level"), quantity: readSize(total.value, "Size") };
    await question({ ...order, ...terms }, { ...order, quantity: whole });
    await send({ type: "amend", participant: order.participant, id: order.id, ...terms });
  });
}

const name = (order) => el("span", { class: order.market !== state.market && "dim", title: `Order ${order.order}, ${order.market}, ${describe(order)}` },
  shortName(order), order.all_or_nothing && " AON");

export function ordersPanel() {
  const orders = table({
    key: (order) => order.order, empty: "No resting orders.",
    columns: [
      text("Book", name), sideColumn, levelColumn, number("Open", (order) => size(order.open)),
      number("", (order) => mayTrade() && [button("Amend", () => amend(order.order)), button("Cancel", () => cancel(order), "danger")]),
    ],
  });
  return {
    element: panel("orders", "Orders", orders.element, mayTrade() && button("Cancel all", cancelAll, "danger")),
    draw: () => orders.show(listed("orders").toReversed()),
  };
}
