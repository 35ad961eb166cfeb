// A market's books at any past moment, order by order, rebuilt from the journal.
import { get } from "../core/api.js";
import { listedIn } from "../core/book.js";
import { instrumentColumn, levelColumn, sideColumn, termColumn } from "../core/columns.js";
import { button, el, note, panel } from "../core/dom.js";
import { form, input, labelled, select, setChoices, submit } from "../core/form.js";
import { count, size } from "../core/format.js";
import { picker } from "../core/picker.js";
import { listed, now } from "../core/state.js";
import { number, table, text } from "../core/table.js";
import { firmLabel } from "./names.js";

const replayTimeout = 120000;

// moment completes a time of day with today's date, in UTC.
function moment(typed) {
  const time = /^(\d\d:\d\d)(:\d\d(?:\.\d+)?)?$/.exec(typed);
  return time ? `${new Date(now()).toISOString().slice(0, 10)}T${time[1]}${time[2] ?? ":00"}Z` : typed;
}

function build() {
  const [market, at] = [select("market"), input("at", { placeholder: "now" })];
  const narrow = picker("instrument", () => listedIn(market.value));
  narrow.field.placeholder = "all";
  market.onchange = () => narrow.set();
  const asOf = el("span", { id: "as-of" });
  const orders = table({
    key: (order) => order.order, empty: "No orders to show. Choose a moment.",
    columns: [
      instrumentColumn, termColumn, sideColumn, levelColumn, number("Place", (o) => o.place), text("Firm", (o) => firmLabel(o.participant)),
      number("Order", (o) => o.order), number("Firm's id", (o) => o.id),
      number("Shown", (o) => size(o.shown)), number("Hidden", (o) => size(o.hidden)), number("Filled", (o) => size(o.filled)),
    ],
  });
  let seq;

  function step(by) {
    if (seq === undefined || seq + by < 1n) return;
    at.value = String(seq + by);
    query.requestSubmit();
  }

  const query = form({}, [
    labelled("Market", market, true), labelled("Instrument, by ISIN or name", narrow.element, true), labelled("Command number, or time", at, true), submit("Show the books"),
    button("← One command back", () => step(-1n)), button("One command on →", () => step(1n)),
    note("A time such as 14:05:30 is today's, in UTC. For another day, write 2027-01-12T14:05:30+01:00."),
  ], async () => {
    const { isin, basket } = narrow.chosen() ?? {};
    if (narrow.field.value.trim() && !narrow.chosen()) throw new Error("Pick an instrument from the list, or leave it empty.");
    orders.show([]);
    asOf.textContent = "";
    const when = moment(at.value.trim()) || (await get("me")).seq;
    const past = await get("history/books", { market: market.value, at: when, ...(basket ? { basket } : { isin }) }, { signal: AbortSignal.timeout(replayTimeout) });
    seq = BigInt(past.seq);
    asOf.textContent = `${market.value} after command ${count(past.seq)}, at ${past.time}`;
    orders.show((past.books ?? []).flatMap(({ book, orders: resting }) => resting.map((order) => ({ ...book, ...order }))));
  });

  function draw() {
    setChoices(market, listed("markets").map((m) => m.market));
  }

  orders.show([]);
  return { element: el("div", { class: "view sidebar" }, panel("past", "Books as they stood", orders.element, asOf), panel("moment", "Moment", query)), draw };
}

export const history = { name: "History", needs: ["baskets", "participants"], build };
