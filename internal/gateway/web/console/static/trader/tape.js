// The market's trades, without names, since the page began to watch it.
import { instrumentColumn, levelColumn, sizeColumn, termColumn } from "../core/columns.js";
import { panel, toned } from "../core/dom.js";
import { clock } from "../core/format.js";
import { state } from "../core/state.js";
import { table, text } from "../core/table.js";

export function tapePanel() {
  const tape = table({
    key: (trade) => trade.trade, empty: "No trades yet.",
    columns: [text("Time", (trade) => (trade.void ? toned("bad", "Void") : toned("dim", clock(trade.time)))), instrumentColumn, termColumn, levelColumn, sizeColumn],
  });
  return { element: panel("tape", "Market trades", tape.element), draw: () => tape.show(state.tape) };
}
