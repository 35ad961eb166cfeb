// The dialogs that price a security, correct it, and list and delist it.
import { instrument } from "../core/book.js";
import { confirmed } from "../core/dom.js";
import { level } from "../core/format.js";
import { send } from "../core/link.js";
import { announce } from "../core/state.js";
import { choiceField, dateField, decimalField, edit, flagField, nameField, remark, ticksField, wholeField } from "./fields.js";
import { marketChoices } from "./names.js";

const required = { required: true };

// wildMove is the share of a price by which a new one is questioned.
const wildMove = 0.1;

export function setPrice(bond) {
  const fields = [
    decimalField("clean_price", "Clean price", bond.clean_price, required),
    ...(bond.inflation_linked ? [decimalField("index_ratio", "Index ratio", bond.index_ratio, required), dateField("ratio_date", "For one day's delivery only")] : []),
  ];
  edit(`Price of ${instrument(bond)}`, fields, "Set price", async (price) => {
    const move = `from ${level(bond.clean_price)} to ${level(price.clean_price)}`;
    if (Math.abs(price.clean_price / bond.clean_price - 1) > wildMove && !(await confirmed(`Move ${bond.isin} ${move}? Repo cash follows it.`, "Move the price"))) {
      throw new Error("Not sent.");
    }
    await send({ type: "set_price", isin: bond.isin, ...price });
    announce(`${bond.isin} is priced at ${level(price.clean_price)}.`);
  });
}

const termFields = (bond) => [
  nameField("name", "Name", bond.name), nameField("currency", "Currency", bond.currency, required), decimalField("coupon", "Coupon %", bond.coupon, required),
  wholeField("frequency", "Coupons a year", bond.frequency, required), choiceField("day_count", "Day count", bond.day_count, ["ACT/ACT-ICMA", "30E/360", "ACT/360", "ACT/365F"]),
  dateField("issue_date", "Issued", bond.issue_date, required), dateField("maturity_date", "Matures", bond.maturity_date, required),
  dateField("first_coupon_date", "First coupon", bond.first_coupon_date), wholeField("ex_dividend_days", "Ex-dividend days", bond.ex_dividend_days),
  nameField("calendar", "Their calendar", bond.calendar), choiceField("issuer", "Issuer", bond.issuer, ["sovereign", "corporate", "emerging"]),
  choiceField("convention", "Convention", bond.convention, [["", "its country's"], "standard", "italian"]), flagField("inflation_linked", "Inflation-linked", bond.inflation_linked),
];

export function addSecurity() {
  edit("Add a security", [nameField("isin", "ISIN", undefined, required), ...termFields({}), ticksField("markets", "Markets", [], marketChoices())], "Add", async (bond) => {
    await send({ type: "add_security", ...bond });
    announce(`${bond.isin} is added, and needs a price.`);
  });
}

export function correct(bond) {
  const help = remark("New terms end the security's orders, offers and requests. Live trades keep the terms that they were priced on.");
  edit(`Correct ${bond.isin}`, [...termFields(bond), help], "Correct", async (_, changes) => {
    const emptied = Object.keys(changes).find((name) => changes[name] === undefined);
    if (emptied) throw new Error(`A correction cannot leave out ${emptied}: give it a value.`);
    await send({ type: "correct_security", isin: bond.isin, ...changes });
    announce(`${bond.isin} is corrected.`);
  });
}

export function delist({ isin, markets = [] }) {
  const fields = [
    choiceField("market", "From", undefined, [...markets.map((market) => [market, market]), ["", "every market and basket"]]),
    remark("Its orders, offers and requests there end. Its trades stand, and it can be listed again."),
  ];
  edit(`Delist ${isin}`, fields, "Delist", async ({ market }) => {
    await send({ type: "delist_security", isin, markets: market && [market] });
    announce(`${isin} is delisted from ${market ?? "every market"}.`);
  });
}

export function listIn({ isin, markets = [] }) {
  const others = marketChoices().filter(([market]) => !markets.includes(market));
  if (others.length === 0) return announce(`${isin} is in every market.`);
  edit(`List ${isin} in a market`, [choiceField("market", "Market", undefined, others)], "List", async ({ market }) => {
    await send({ type: "admit", market, isins: [isin] });
    announce(`${isin} is listed in ${market}.`);
  });
}
