// Names the collateral for a trade, from a list of any length: by search, or pasted.
import { describe, instrument, security } from "../core/book.js";
import { add, readSize, subtract } from "../core/decimal.js";
import { button, el } from "../core/dom.js";
import { ask, input, labelled } from "../core/form.js";
import { size } from "../core/format.js";
import { send } from "../core/link.js";
import { matching } from "../core/search.js";
import { announce, listed, liveTrade, marketNamed, state } from "../core/state.js";
import { number, table, text } from "../core/table.js";
import { readPasted } from "./pasted.js";

export const contentsOf = (trade) => (listed("baskets").find((b) => b.basket === trade.basket)?.isins ?? []).map((isin) => security(isin) ?? { isin });

// askForCollateral gives act the holdings, each with its amount in unit.
export function askForCollateral(trade, { title, action, candidates, unit, balance }, act) {
  const eligible = candidates.filter((item) => !(item.maturity_date <= trade.end));
  const search = input("search", { type: "search", placeholder: `ISIN or name, among ${eligible.length}` });
  const paste = el("textarea", { name: "paste", rows: 3, spellcheck: "false", placeholder: "DE0001135275 25m" });
  const status = el("p", { class: "note", role: "status" });
  let amounts = new Map(); // as typed, by ISIN
  let unread; // why the pasted text cannot be used
  let rows;

  function holdings(except) {
    if (unread) throw unread;
    return [...amounts].filter(([isin]) => isin !== except).map(([isin, typed]) => ({ isin, [unit]: readSize(typed, isin) }));
  }
  const rest = (except) => subtract(trade.quantity, holdings(except).map((holding) => holding[unit]).reduce(add, "0"));

  function update(change = () => {}) {
    try {
      change();
      Object.assign(status, { className: rest() === "0" ? "note good" : "note", textContent: `${balance}, in ${unit}: ${size(rest())}. Securities named: ${amounts.size}.` });
    } catch (error) {
      Object.assign(status, { className: "note bad", textContent: error.message });
    }
    list.show(rows);
  }

  // Those with an amount stay in sight, after what a search finds and otherwise first.
  function find() {
    const typed = search.value.trim();
    const named = [...amounts.keys()].map((isin) => security(isin) ?? { isin });
    const found = matching(eligible, typed);
    rows = typed ? found.concat(named.filter((item) => matching([item], typed).length === 0)) : named.concat(found.filter((item) => !amounts.has(item.isin)));
    update();
    list.reveal(0);
  }

  function amount({ isin }) {
    const oninput = ({ target }) => update(() => {
      target.setAttribute("value", target.value); // so that the table sees no change, and leaves the field alone
      if (target.value.trim()) amounts.set(isin, target.value);
      else amounts.delete(isin);
    });
    return input(isin, { value: amounts.get(isin) ?? "", "aria-label": `Amount of ${isin}`, oninput });
  }

  const takeRest = (isin) => update(() => Number(rest(isin)) > 0 && amounts.set(isin, size(rest(isin))));
  const list = table({
    key: (item) => item.isin, empty: "No security matches.",
    columns: [text("Security", instrument), text("Matures", (item) => item.maturity_date), number("Amount", amount), number("", ({ isin }) => button("Rest", () => takeRest(isin)))],
  });

  paste.oninput = () => {
    const known = new Set(eligible.map((item) => item.isin));
    try {
      [amounts, unread] = [readPasted(paste.value, (isin) => known.has(isin)), undefined];
    } catch (error) {
      unread = error;
    }
    search.value = "";
    find();
  };
  search.oninput = find;
  search.onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    list.element.querySelector("input")?.select();
  };
  search.onpaste = (event) => {
    const pasted = event.clipboardData.getData("text");
    if (!/\b[A-Z]{2}\w{9}\d"?[\s,;]+"?\d/i.test(pasted)) return;
    event.preventDefault();
    paste.value = pasted;
    paste.oninput();
  };

  ask(title, [labelled("Search", search, true), el("div", { id: "collateral", class: "scroller wide" }, list.element),
    labelled("Or paste an ISIN and an amount on each line, in place of the amounts above", paste, true), status], action, () => {
    if (holdings().length === 0) throw new Error("Give an amount for a security.");
    return act(holdings());
  });
  find();
}

export function allocate(number) {
  const trade = liveTrade(number);
  if (!trade) return;
  const unit = marketNamed(trade.market).terms.gc_in_cash ? "cash" : "nominal";
  const title = `Allocate trade ${number}: ${size(trade.quantity)} ${describe(trade)}`;
  askForCollateral(trade, { title, action: "Allocate", candidates: contentsOf(trade), unit, balance: "Left to allocate" }, async (securities) => {
    await send({ type: "allocate", participant: state.firm, trade: number, securities });
    announce(`Trade ${number} is allocated.`, "good");
  });
}
