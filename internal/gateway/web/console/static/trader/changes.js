// What a firm can start on a confirmed trade: a proposal of new terms or to cancel, and notice on an open one.
import { deal, levelOf, listedIn } from "../core/book.js";
import { readDecimal, readSize } from "../core/decimal.js";
import { button, note } from "../core/dom.js";
import { ask, dateInput, input, labelled, optional } from "../core/form.js";
import { level, size } from "../core/format.js";
import { act, send } from "../core/link.js";
import { liveTrade, marketNamed, state } from "../core/state.js";
import { allocate, askForCollateral, contentsOf } from "./allocate.js";
import { question } from "./doubts.js";
import { bought, left } from "./trades.js";

const named = (trade) => `trade ${trade.trade}, ${deal(trade)}`;
const command = (type, trade, fields) => ({ type, participant: state.firm, trade: trade.trade, ...fields });
const unitOf = (trade) => (trade.price ? "price" : "rate");

// proposeTerms asks for some of the level, the quantity and the end, and proposes those that differ.
function proposeTerms(trade, title, fields) {
  const c = { level: input("level", { value: level(levelOf(trade)) }), quantity: input("quantity", { value: size(trade.quantity) }), end: dateInput("end", trade.end) };
  const labels = { level: trade.price ? "Price" : "Rate %", quantity: "Size that remains", end: "End" };
  ask(`${title} ${named(trade)}`, [...fields.map((field) => labelled(labels[field], c[field], fields.length === 1)), note("Nothing changes until the other firm agrees.")], "Propose", async () => {
    const terms = { [unitOf(trade)]: readDecimal(c.level.value, labels.level), quantity: readSize(c.quantity.value, "Size"), end: c.end.value || undefined };
    const different = Object.entries(terms).filter(([field, value]) => value && value !== trade[field]);
    if (different.length === 0) throw new Error("These are the trade's terms already.");
    await question({ ...trade, ...Object.fromEntries(different), side: bought(trade) ? "bid" : "offer" }, trade);
    await send(command("propose", trade, Object.fromEntries(different)));
  });
}

function substitute(trade) {
  const candidates = [...new Set([...contentsOf(trade), ...listedIn(trade.market).filter((item) => !item.basket)])];
  askForCollateral(trade, { title: `Substitute: all the new collateral of ${named(trade)}`, action: "Propose", candidates, unit: "nominal", balance: "Against the present size" },
    (securities) => send(command("propose", trade, { securities })));
}

function terminate(trade) {
  const end = dateInput("end");
  const fields = trade.open_ended ? [labelled("End, if later than the earliest day allowed", end, true)] : [note("The loan runs out its term, and does not extend again.")];
  ask(`Give notice on ${named(trade)}. It needs no consent, and cannot be taken back.`, fields, "Terminate",
    () => send(command("terminate", trade, { end: optional(end, String) })));
}

const cancel = (trade) => act(command("propose", trade, { cancel: true }), `The cancellation of trade ${trade.trade} is proposed.`, `Propose to cancel ${named(trade)}?`, "Propose");

// changeButtons offers what the market has for this kind of trade. The venue judges whether it is still in time.
export function changeButtons(trade) {
  if (trade?.state !== "confirmed" || trade.reverses) return [];
  const has = (...functions) => functions.some((each) => marketNamed(trade.market)?.terms.functions?.includes(each));
  const [open, selling] = [trade.open_ended, trade.seller === state.firm];
  const fields = [
    has("amend", "modify") && "level", (has("amend", "modify") || (open && has("partial_return"))) && "quantity", trade.start && (open || has("amend", "modify", "end_early")) && "end",
  ].filter(Boolean);
  return [
    ["Propose change", fields.length > 0, (now) => proposeTerms(now, "Propose new terms for", fields)],
    ["Re-rate", (open && has("rerate")) || has("modify"), (now) => proposeTerms(now, "Re-rate", ["level"])],
    ["Substitute", selling && trade.start && has(open ? "substitute" : "amend"), substitute],
    ["Allocate again", selling && trade.basket && !trade.changed && left(trade.allocate_by) > 0, (now) => allocate(now.trade)],
    ["Terminate", open || trade.extend_days, terminate, "danger"],
    ["Propose to cancel", has("cancel"), cancel, "danger"],
  ].filter(([, offered]) => offered).map(([label, , run, tone]) => button(label, () => liveTrade(trade.trade) && run(liveTrade(trade.trade)), tone));
}
