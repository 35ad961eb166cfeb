// The firm's trades, live or of past days, with their totals and what can still be done about each.
import { instrument } from "../core/book.js";
import { button, el, panel, toned } from "../core/dom.js";
import { dateInput, input, select } from "../core/form.js";
import { cash, count, day, size } from "../core/format.js";
import { keepsValue, place } from "../core/kept.js";
import { mostTrades } from "../core/lists.js";
import { remembered } from "../core/remembered.js";
import { matching } from "../core/search.js";
import { changed, listed, liveTrade, mayTrade, now, state } from "../core/state.js";
import { number, table, text } from "../core/table.js";
import { changeButtons } from "./changes.js";
import { exportTrades } from "./export.js";
import { pastTrades } from "./past.js";
import { toAnswer } from "./proposal.js";
import { totalsTable } from "./totals.js";
import { allTrades, toAllocate, tradeTable, unwinding } from "./trades.js";

const daysAgo = (days) => new Date(now() - days * 86400000).toISOString().slice(0, 10);
const isWaiting = (trade) => toAllocate(trade) || toAnswer(trade);

function legTable() {
  return table({
    key: (leg) => `${leg.uti} ${leg.isin}`, empty: "A live trade has its confirmations here, from its allocation until it is changed.",
    columns: [
      text("Security", instrument), number("Nominal", (leg) => size(leg.nominal)), number("Dirty price", (leg) => leg.dirty_price),
      text("Settles", (leg) => day(leg.settlement_date ?? leg.start)), number("Start cash", (leg) => cash(leg.start_cash ?? leg.cash)),
      number("End cash", (leg) => cash(leg.end_cash)), text("Clearing", (leg) => leg.clearing), text("UTI", (leg) => el("span", { title: leg.uti }, leg.uti)),
    ],
  });
}

function build() {
  let picked = place.get("trade");
  let shown = [];
  const filter = keepsValue(select("filter", [["all", "Live trades"], ["open", "To allocate, answer or unwind"], ["past", "Trades by date"]]), "filter");
  const dates = [keepsValue(dateInput("first_day", daysAgo(7)), "first day"), keepsValue(dateInput("last_day", daysAgo(0)), "last day")];
  const search = keepsValue(input("search", { type: "search", placeholder: "Instrument, firm, market or trade", "aria-label": "Search" }), "blotter search");
  const past = pastTrades();
  const readPast = () => past.read(...dates.map((date) => date.value));
  const period = el("span", { class: "tools" }, dates[0], "to", dates[1], button("Refresh", readPast, "local"));
  const remark = el("span", { class: "warn", role: "status" });
  const save = button("Export CSV", () => exportTrades(shown, filter.value === "past" ? `trades-${dates[0].value}-${dates[1].value}` : `live-trades-${daysAgo(0)}`), "local");
  const changes = el("span", { class: "tools", id: "changes" });
  const [trades, legs, totals] = [tradeTable(pick), legTable(), totalsTable()];

  function pick(trade) {
    picked = trade?.trade;
    place.set("trade", picked);
    changed();
  }

  const followDates = remembered((wanted) => wanted && readPast());
  const found = remembered(matching);

  function drawChanges(trade) {
    const buttons = mayTrade() ? changeButtons(trade) : [];
    const none = mayTrade() && trade?.state === "confirmed" && buttons.length === 0 && toned("dim", "Its market offers no change to it.");
    const fresh = el("span", { class: "tools", id: "changes" }, trade && `Trade ${trade.trade}`, buttons, none);
    if (!fresh.isEqualNode(changes)) changes.replaceChildren(...fresh.childNodes);
  }

  function draw() {
    period.hidden = filter.value !== "past";
    const dated = dates.every((date) => date.value && date.validity.valid);
    followDates(!period.hidden && dated, state.firm, ...dates.map((date) => date.value));
    const all = period.hidden ? allTrades() : dated ? past.trades : [];
    shown = found(filter.value === "open" ? all.filter((trade) => isWaiting(trade) || unwinding(trade)) : all, search.value);
    // Once picked, a trade stays so: a new one must not slide under the buttons.
    if (shown.length > 0 && !shown.some((trade) => trade.trade === picked)) pick(shown[0]);
    const live = shown.length > 0 && !state.voided.has(picked) ? liveTrade(picked) : undefined;
    if (period.hidden) remark.textContent = listed("trades").length >= mostTrades ? `Only the newest ${count(String(mostTrades))} are listed.` : "";
    else remark.textContent = dated ? past.remark : "Write each date as YYYY-MM-DD.";
    save.disabled = shown.length === 0 || !state.lists.markets || !state.lists.securities; // which have the currencies and names
    trades.show(shown, picked);
    totals.show(shown);
    legs.show(live?.legs ?? []);
    drawChanges(live);
  }

  const element = el("div", { class: "view blotter", oninput: changed }, panel("blotter", "Blotter", trades.element, remark, period, filter, search, save),
    panel("legs", "Confirmations", legs.element, changes), panel("totals", "Totals", totals.element));
  return { element, draw };
}

const waitingAmong = remembered((trades) => trades.filter(isWaiting).length);

export const blotter = { name: "Blotter", needs: ["trades", "baskets"], build, waiting: () => waitingAmong(allTrades()) };
