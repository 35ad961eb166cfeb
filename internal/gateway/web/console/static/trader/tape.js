// The market's trades, without names, since the page began to watch it.
import { describe, shortName } from "../core/book.js";
import { levelColumn, sizeColumn } from "../core/columns.js";
import { el, panel, toned } from "../core/dom.js";
import { clock } from "../core/format.js";
import { state } from "../core/state.js";
import { table, text } from "../core/table.js";

export function tapePanel() {
  const tape = table({
    key: (trade) => trade.trade, empty: "None since you opened this market.",
    columns: [
      text("Time", (trade) => (trade.void ? toned("bad", "Void") : toned("dim", clock(trade.time)))),
      text("Book", (trade) => el("span", { title: describe(trade) }, shortName(trade))), levelColumn, sizeColumn,
    ],
  });
  return { element: panel("tape", "Market trades", tape.element), draw: () => tape.show(state.tape) };
}
