// Names the collateral for a trade in a basket.
import { describe, instrument, security } from "../core/book.js";
import { readSize, subtract } from "../core/decimal.js";
import { el } from "../core/dom.js";
import { ask, input, labelled } from "../core/form.js";
import { size } from "../core/format.js";
import { send } from "../core/link.js";
import { announce, listed, marketNamed, state } from "../core/state.js";

export function allocate(trade) {
  const basket = listed("baskets").find((b) => b.basket === trade.basket);
  const outlasts = (isin) => !(security(isin)?.maturity_date <= trade.end);
  const amounts = (basket?.isins ?? []).filter(outlasts).map((isin) => input(isin));
  const unit = marketNamed(trade.market).terms.gc_in_cash ? "cash" : "nominal";
  const holdings = () => amounts.filter((amount) => amount.value.trim())
    .map((amount) => ({ isin: amount.name, [unit]: readSize(amount.value, amount.name) }));
  const balance = el("p", { class: "note", role: "status" });

  function showBalance() {
    try {
      balance.textContent = `Left to allocate, in ${unit}: ${size(holdings().map((holding) => holding[unit]).reduce(subtract, trade.quantity))}`;
    } catch (error) {
      balance.textContent = error.message;
    }
  }

  amounts.forEach((amount) => { amount.oninput = showBalance; });
  showBalance();
  ask(`Allocate trade ${trade.trade}: ${size(trade.quantity)} ${describe(trade)}`,
    [...amounts.map((amount) => labelled(instrument({ isin: amount.name }), amount)), balance], "Allocate", async () => {
      await send({ type: "allocate", participant: state.firm, trade: trade.trade, securities: holdings() });
      announce(`Trade ${trade.trade} is allocated.`, "good");
    });
}
