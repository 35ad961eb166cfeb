// Markets, and halts of a market or of one instrument in it.
import { instrument, isHalted, listedIn } from "../core/book.js";
import { marketColumn } from "../core/columns.js";
import { button, el, panel, toned } from "../core/dom.js";
import { level, size, words } from "../core/format.js";
import { act } from "../core/link.js";
import { changed, listed, marketNamed } from "../core/state.js";
import { number, table, text } from "../core/table.js";

function haltButton(kind, target, name, halted) {
  if (halted) return button("Resume", () => act({ type: `resume_${kind}`, ...target }, `${name} is resumed.`), "good");
  const question = `Halt ${name}? Every firm's orders in it are cancelled, and do not come back.`;
  return button("Halt", () => act({ type: `halt_${kind}`, ...target }, `${name} is halted.`, question, "Halt"), "danger");
}

const phase = (market) => (market.halted ? toned("bad", "halted") : toned(market.phase === "open" ? "good" : "dim", words(market.phase)));

function instrumentsOf(market) {
  return listedIn(market).map((item) => ({ ...item, market, halted: isHalted({ ...item, market }) }));
}

function build() {
  let picked;
  const name = el("span");
  const all = table({
    key: (market) => market.market, empty: "The venue has no markets.",
    onPick(market) {
      picked = market.market;
      changed();
    },
    columns: [
      marketColumn, text("Phase", phase), text("Rulebook", (m) => m.rulebook), text("Product", (m) => m.product), text("Clearing", (m) => m.clearing),
      text("Currency", (m) => m.currency), text("Hours", (m) => m.terms.open && `${m.terms.open} – ${m.terms.close} ${m.terms.time_zone ?? ""}`),
      number("Tick", (m) => m.terms.tick), number("Minimum", (m) => size(m.terms.min_size)),
      number("Halted instruments", (m) => m.halted_instruments?.length),
      number("", ({ market, halted }) => haltButton("market", { market }, market, halted)),
    ],
  });
  const instruments = table({
    key: (item) => JSON.stringify([item.market, item.isin, item.basket]), empty: "Nothing is listed in this market.",
    columns: [
      text("Instrument", instrument), text("State", (item) => (item.halted ? toned("bad", "halted") : toned("dim", "listed"))),
      text("Kind", (item) => (item.basket ? `basket of ${item.isins?.length ?? 0}` : "security")), text("Matures", (item) => item.maturity_date),
      number("Clean price", (item) => level(item.clean_price)),
      number("", ({ market, isin, basket, halted }) => haltButton("instrument", { market, isin, basket }, `${isin ?? basket} in ${market}`, halted)),
    ],
  });
  function draw() {
    const market = marketNamed(picked) ?? listed("markets")[0];
    all.show(listed("markets"), market?.market);
    name.textContent = market?.market ?? "";
    instruments.show(instrumentsOf(market?.market));
  }
  return { element: el("div", { class: "view" }, panel("markets", "Markets", all.element), panel("instruments", "Instruments", instruments.element, name)), draw };
}

export const markets = { name: "Markets", needs: ["baskets"], build };
