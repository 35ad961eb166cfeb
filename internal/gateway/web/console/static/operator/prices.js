// Securities with their prices, and the overnight fixings.
import { button, el, toned } from "../core/dom.js";
import { level } from "../core/format.js";
import { send } from "../core/link.js";
import { announce, listed } from "../core/state.js";
import { number, text } from "../core/table.js";
import { choiceField, dateField, decimalField, edit } from "./fields.js";
import { listing } from "./listing.js";
import { addSecurity, correct, delist, listIn, setPrice } from "./security.js";

const indexes = { ESTR: "€STR", SONIA: "SONIA" };

function setFixing(known = {}) {
  const fields = [
    choiceField("rate_index", "Index", known.rate_index, Object.entries(indexes)), dateField("date", "Day", known.date, { required: true }),
    decimalField("rate", "Rate %", known.rate, { required: true }),
  ];
  edit("Give a fixing. One that replaces another restates the interest that used it.", fields, "Set fixing", async (fixing) => {
    await send({ type: "set_fixing", ...fixing });
    announce(`${indexes[fixing.rate_index]} for ${fixing.date} is ${level(fixing.rate)}.`);
  });
}

function build() {
  const bonds = listing("securities", "Securities", {
    key: (bond) => bond.isin, empty: "The venue has no securities.",
    columns: [
      text("ISIN", (bond) => bond.isin), text("Name", (bond) => bond.name), number("Coupon", (bond) => `${bond.coupon}%`), text("Matures", (bond) => bond.maturity_date),
      text("Markets", (bond) => bond.markets?.join(", ") || toned("bad", "delisted")),
      number("Clean price", (bond) => level(bond.clean_price) || toned("warn", "none")), number("Ratio", (bond) => bond.index_ratio),
      number("", (bond) => [
        bonds.button("Price", bond, setPrice), bonds.button("Correct", bond, correct), bonds.button("List", bond, listIn), bonds.button("Delist", bond, delist, "danger"),
      ]),
    ],
  }, button("Add a security", addSecurity));
  const fixings = listing("fixings", "Fixings", {
    key: (fixing) => `${fixing.rate_index} ${fixing.date}`, empty: "No fixings.", words: (fixing) => [fixing.rate_index, indexes[fixing.rate_index], fixing.date],
    columns: [
      text("Day", (fixing) => fixing.date), text("Index", (fixing) => indexes[fixing.rate_index]), number("Rate %", (fixing) => level(fixing.rate)),
      number("", (fixing) => fixings.button("Correct", fixing, setFixing)),
    ],
  }, button("Add a fixing", () => setFixing()));
  function draw() {
    bonds.show(listed("securities"));
    fixings.show(listed("fixings"));
  }
  return { element: el("div", { class: "view listings" }, bonds.element, fixings.element), draw };
}

export const prices = { name: "Prices", needs: ["fixings"], build };
