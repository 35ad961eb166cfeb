// Error-trade reviews that are open, and the operator's steps in them.
import { list } from "../core/api.js";
import { describe, levelOf } from "../core/book.js";
import { instrumentColumn, levelColumn, marketColumn, sizeColumn, termColumn } from "../core/columns.js";
import { readDecimal } from "../core/decimal.js";
import { button, el, note, panel, toned } from "../core/dom.js";
import { ask, input, labelled, optional, select } from "../core/form.js";
import { day, level, size, words } from "../core/format.js";
import { send } from "../core/link.js";
import { announce, listed } from "../core/state.js";
import { number, table, text } from "../core/table.js";

const summary = (trade) => `trade ${trade.trade}, ${trade.buyer} buys from ${trade.seller}: ${size(trade.quantity)} ${describe(trade)} at ${level(levelOf(trade))}`;

function decide(trade) {
  const finding = select("finding", [["stands", "No error: it stands"], ["undo", "Error: undo it"], ["adjust", "Error: adjust it"]]);
  const adjusted = input("level", { disabled: true });
  const reason = input("note", { required: true });
  const fee = input("fee", { placeholder: "none" });
  finding.onchange = () => { adjusted.disabled = finding.value !== "adjust"; };
  ask(`Decide ${summary(trade)}`,
    [labelled("Finding", finding), labelled("Adjust to", adjusted), labelled("Note", reason), labelled("Handling fee, EUR (Eurex)", fee)], "Decide",
    () => send({
      type: "decide_review", trade: trade.trade, error: finding.value !== "stands" || undefined, note: reason.value,
      [trade.rate === undefined ? "price" : "rate"]: finding.value === "adjust" ? readDecimal(adjusted.value, "Adjust to") : undefined,
      handling_fee: optional(fee, readDecimal, "Handling fee"),
    }));
}

// Eurex asks three firms for one price each, which stands as both bid and offer.
function survey(trade) {
  const onePrice = trade.procedure === "market_price";
  const lines = [];
  const grid = el("div", { class: onePrice ? "wide halves" : "wide thirds" });
  const standing = select("standing", [["", "Given on request"], ["yes", "Stood in the book at the time"]]);
  function addLine() {
    const [firm, bid] = [input("firm"), input("bid")];
    const offer = onePrice ? bid : input("offer");
    lines.push({ firm, bid, offer });
    grid.append(labelled(`Firm ${lines.length}`, firm), ...(onePrice ? [labelled("Price", bid)] : [labelled("Bid", bid), labelled("Offer", offer)]));
  }
  const quoteOf = ({ firm, bid, offer }) => ({ participant: firm.value.trim(), bid: readDecimal(bid.value, "Bid"), offer: readDecimal(offer.value, "Offer") });
  const begun = (line) => Object.values(line).some((control) => control.value.trim());
  while (lines.length < (onePrice ? 3 : 5)) addLine();
  ask(`Survey for ${summary(trade)}`, [grid, trade.procedure === "bond_quotes" && labelled("Quotes", standing), trade.procedure !== "bond_quotes" && !onePrice && button("Another firm", addLine)], "Enter survey",
    () => send({ type: "survey", trade: trade.trade, quotes: lines.filter(begun).map(quoteOf), standing: Boolean(standing.value) || undefined }));
}

function namePrice(trade) {
  const rate = input("rate");
  ask(`Market price for ${summary(trade)}`, [labelled("Rate %", rate, true)], "Name price",
    () => send({ type: "name_market_price", trade: trade.trade, rate: readDecimal(rate.value, "Rate") }));
}

function lookUp() {
  const wanted = input("trade", { required: true, pattern: "[0-9]+" });
  ask("Decide on a trade that nobody has asked to review", [labelled("Trade number", wanted, true)], "Find", async () => {
    const [trade] = await list("trades", { trade: wanted.value });
    if (!trade) throw new Error(`There is no live trade ${wanted.value}.`);
    decide(trade);
  });
}

// step acts on the trade as it is now, since its terms can change while its row stays.
const step = (label, run, { trade }, tone) => button(label, () => {
  const review = listed("reviews").find((r) => r.trade === trade);
  return review ? run(review) : announce(`The review of trade ${trade} is over.`);
}, tone);

function build() {
  const open = table({
    key: (review) => review.trade, empty: "No review is open.",
    columns: [
      number("Trade", (r) => r.trade), text("Stage", (r) => toned("warn", words(r.stage))), text("Procedure", (r) => words(r.procedure)),
      text("Asked by", (r) => ({ bid: r.buyer, offer: r.seller })[r.by]), text("Buyer", (r) => r.buyer), text("Seller", (r) => r.seller),
      marketColumn, instrumentColumn, termColumn, levelColumn, sizeColumn, text("Lapses", (r) => day(r.lapses)),
      number("", (r) => [
        r.procedure === "market_price" && ["with_operator", "price_named"].includes(r.stage) && step("Name price", namePrice, r),
        r.stage === "surveying" && step("Survey", survey, r),
        step("Decide", decide, r, "warn"),
      ]),
    ],
  });
  const help = note("A survey needs five two-way quotes for repo, three to five for bonds, and three prices on Eurex. You can decide at any stage.");
  const element = el("div", { class: "view" }, panel("reviews", "Error-trade reviews", [open.element, help], button("Another trade", lookUp)));
  return { element, draw: () => open.show(listed("reviews")) };
}

export const reviews = { name: "Reviews", needs: ["reviews"], build, waiting: () => listed("reviews").length };
