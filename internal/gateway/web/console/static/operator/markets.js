// Markets, halts of a market or of one instrument in it, and holidays.
import { isHalted, listedIn } from "../core/book.js";
import { marketColumn } from "../core/columns.js";
import { button, el, panel, toned } from "../core/dom.js";
import { select } from "../core/form.js";
import { count, level, size, words } from "../core/format.js";
import { act, send } from "../core/link.js";
import { remembered } from "../core/remembered.js";
import { announce, changed, listed, marketNamed } from "../core/state.js";
import { number, table, text } from "../core/table.js";
import { decimalField, edit, remark } from "./fields.js";
import { holidaysPanel } from "./holidays.js";
import { listing } from "./listing.js";

const kindOf = (target) => (target.isin || target.basket ? "instrument" : "market");
const nameOf = ({ market, isin, basket }) => (isin || basket ? `${isin ?? basket} in ${market}` : market);

const resume = (target) => act({ type: `resume_${kindOf(target)}`, ...target }, `${nameOf(target)} is resumed.`);

const halt = (target) => act({ type: `halt_${kindOf(target)}`, ...target }, `${nameOf(target)} is halted.`,
  `Halt ${nameOf(target)}? Every firm's orders in it are cancelled, and do not come back.`, "Halt");

function setGoingRate(target) {
  const fields = [decimalField("rate", "Rate %", undefined, { required: true }), remark("A rate collar is around this in each book until that book next trades.")];
  edit(`Going rate of ${nameOf(target)}`, fields, "Set rate", async ({ rate }) => {
    await send({ type: "set_reference", ...target, rate });
    announce(`The going rate of ${nameOf(target)} is ${level(rate)}.`);
  });
}

const phase = (market) => (market.halted ? toned("bad", "halted") : toned(market.phase === "open" ? "good" : "dim", market.retired ? "retired" : words(market.phase)));

function build() {
  let picked, shown;
  // A basket may have an ISIN of its own, which no command takes for it.
  const inMarket = ({ isin, basket }) => ({ market: shown.market, ...(basket ? { basket } : { isin }) });
  const onlyHalted = select("state", [["", "All"], ["halted", "Halted"]]);
  onlyHalted.onchange = changed;
  const name = el("span");
  const all = table({
    key: (market) => market.market, empty: "The venue has no markets.",
    onPick(market) {
      picked = market.market;
      changed();
    },
    columns: [
      marketColumn, text("Phase", phase), text("Rulebook", (m) => m.rulebook), text("Product", (m) => m.product), text("Clearing", (m) => m.clearing),
      text("Currency", (m) => m.currency), text("Calendar", (m) => m.calendar),
      text("Hours", (m) => m.terms.open && `${m.terms.open} – ${m.terms.close} ${m.terms.time_zone ?? ""}`),
      number("Tick", (m) => m.terms.tick), number("Minimum", (m) => size(m.terms.min_size)),
      number("Halted instruments", (m) => m.halted_instruments?.length),
      number("", ({ market, halted }) => (halted ? button("Resume", () => resume({ market }), "good") : button("Halt", () => halt({ market }), "danger"))),
    ],
  });
  const instruments = listing("instruments", "Instruments", {
    key: (item) => (item.basket ? `basket ${item.basket}` : item.isin), empty: "None in this market.",
    columns: [
      text("Instrument", (item) => item.basket ?? item.isin), text("Name", (item) => (item.basket ? toned("dim", `basket of ${count(String(item.isins?.length ?? 0))}`) : item.name ?? toned("dim", `${item.coupon}% coupon`))),
      text("State", (item) => (isHalted(inMarket(item)) ? toned("bad", "halted") : toned("dim", "listed"))),
      text("Matures", (item) => item.maturity_date), number("Clean price", (item) => level(item.clean_price)),
      number("", (item) => [
        shown.product === "repo" && instruments.button("Going rate", item, (now) => setGoingRate(inMarket(now))),
        isHalted(inMarket(item)) ? instruments.button("Resume", item, (now) => resume(inMarket(now)), "good") : instruments.button("Halt", item, (now) => halt(inMarket(now)), "danger"),
      ]),
    ],
  }, name, onlyHalted);
  const holidays = holidaysPanel();
  const haltedHere = remembered((market, items) => items.filter((item) => market.halted_instruments?.includes(item.basket ?? item.isin)));
  function draw() {
    shown = marketNamed(picked) ?? listed("markets")[0];
    all.show(listed("markets"), shown?.market);
    name.textContent = shown ? `in ${shown.market}` : "";
    const items = listedIn(shown?.market);
    instruments.show(onlyHalted.value ? haltedHere(shown, items) : items);
    holidays.draw();
  }
  const below = el("div", { class: "beside" }, instruments.element, holidays.element);
  return { element: el("div", { class: "view markets" }, panel("markets", "Markets", all.element), below), draw };
}

export const markets = { name: "Markets", needs: ["baskets", "calendars"], build };
