// The ticket's cash legs. The venue works them out, so they are what a confirmation at today's price would say.
import { post } from "../core/api.js";
import { levelOf, term } from "../core/book.js";
import { subtract } from "../core/decimal.js";
import { el, facts } from "../core/dom.js";
import { cash, day } from "../core/format.js";
import { state } from "../core/state.js";

const typingPause = 150;

function lines(legs) {
  const money = (amount) => amount && `${legs.currency} ${cash(amount)}`;
  const coupons = legs.contract === "buy_sell_back";
  return [
    ["Term", term(legs)], ["Settles", day(legs.settlement_date)], ["Dirty price", legs.dirty_price], ["Cash", money(legs.cash)],
    ["Start cash", money(legs.start_cash) ?? (legs.basket && "known once allocated")],
    [coupons ? "Interest less coupons" : "Interest", legs.end_cash && legs.start_cash && money(subtract(legs.end_cash, legs.start_cash))],
    ["End cash", money(legs.end_cash)], ["Loan value", money(legs.loan_value)], ["Loan fee", money(legs.loan_fee)],
  ];
}

export function previewer() {
  const element = el("dl", { id: "preview", class: "wide" });
  let asked;

  // A request need have no level, and then has no cash.
  function show(given) {
    const terms = given && levelOf(given) ? given : undefined;
    const question = JSON.stringify(terms && [terms, state.live]);
    if (question === asked) return;
    asked = question;
    // Figures for other terms must not stand beside these.
    facts(element, [["Cash legs", terms ? "…" : "need a level and a size"]]);
    if (!terms) return;
    setTimeout(async () => {
      if (question !== asked) return;
      const answer = await post("preview", { type: "order", id: 1, kind: "fas", ...terms }).then(lines, (error) => [["No preview", error.message]]);
      if (question === asked) facts(element, answer);
    }, typingPause);
  }

  facts(element, [["Cash legs", "need a level and a size"]]);
  return { element, show };
}
