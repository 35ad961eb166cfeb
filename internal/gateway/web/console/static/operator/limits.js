// Limits on orders, of markets and of firms, and firms' limits on messages.
import { button, el, toned } from "../core/dom.js";
import { count, level, size } from "../core/format.js";
import { act, send } from "../core/link.js";
import { announce, listed } from "../core/state.js";
import { number, text } from "../core/table.js";
import { choiceField, decimalField, edit, remark, sizeField, wholeField } from "./fields.js";
import { listing } from "./listing.js";
import { firmChoices, firmLabel, marketChoices } from "./names.js";

const kinds = [
  ["max_size", "Size", sizeField, size], ["max_value", "Value", sizeField, size], ["max_daily_value", "Value in a day", sizeField, size],
  ["max_live_orders", "Live orders", wholeField, count], ["min_rate", "Lowest rate %", decimalField, level], ["max_rate", "Highest rate %", decimalField, level],
  ["rate_collar", "Rate collar", decimalField, level], ["price_collar", "Price collar", decimalField, level],
];

const keyOf = ({ participant, market }) => JSON.stringify([participant, market]);
const scopeOf = ({ participant, market }) => `${participant ? firmLabel(participant) : "every firm"} in ${market ?? "every market"}`;

function change(limits) {
  const { participant, market } = limits;
  const fields = kinds.filter(([name]) => name !== "max_live_orders" || !market).map(([name, label, field]) => field(name, label, limits[name], { placeholder: "no limit" }));
  const help = remark("A rate collar is in points around a book's last trade today, or else the going rate that you give under Markets. With neither, an order is refused.");
  edit(`Limits of ${scopeOf(limits)}`, [...fields, help], "Save", async (values) => {
    await send({ type: "set_limits", participant, market, ...values });
    announce(`The limits of ${scopeOf(limits)} are set.`);
  });
}

// chooseScope leads to the limits that the scope has, since set_limits replaces them all.
function chooseScope() {
  const fields = [choiceField("participant", "Firm", undefined, [["", "every firm"], ...firmChoices()]), choiceField("market", "Market", undefined, [...marketChoices(), ["", "every market"]])];
  edit("Whose limits?", fields, "Next", (scope) => {
    if (!scope.participant && !scope.market) throw new Error("Choose a firm, a market or both.");
    change(listed("allLimits").find((limits) => keyOf(limits) === keyOf(scope)) ?? scope);
  });
}

const lift = ({ participant, market }) => act({ type: "set_limits", participant, market }, "The limits are lifted.", `Lift all the limits of ${scopeOf({ participant, market })}?`, "Lift");

function pace({ participant, messages_per_second: now }) {
  edit(`Delay ${firmLabel(participant)}'s commands beyond a rate`, [wholeField("per_second", "Messages a second", now, { placeholder: "no limit" })], "Save", async (values) => {
    await send({ type: "set_message_limit", participant, per_second: values.per_second ?? 0 });
    announce(`${firmLabel(participant)}'s message limit is set.`);
  });
}

function build() {
  const orders = listing("limits", "Limits on an order", {
    key: keyOf, empty: "No limits are set.", words: (limits) => [limits.participant, limits.market],
    columns: [
      text("Firm", ({ participant }) => (participant ? firmLabel(participant) : toned("dim", "every firm"))), text("Market", ({ market }) => market ?? toned("dim", "every market")),
      ...kinds.map(([name, label, , show]) => number(label, (limits) => show(limits[name]) || toned("dim", "–"))),
      number("", (limits) => [orders.button("Edit", limits, change), orders.button("Lift", limits, lift, "danger")]),
    ],
  }, button("Set limits", chooseScope));
  const messages = listing("message-limits", "Messages", {
    key: (firm) => firm.participant, empty: "The venue has no firms.", words: (firm) => [firm.participant],
    columns: [
      text("Firm", (firm) => firmLabel(firm.participant)), number("A second", (firm) => count(firm.messages_per_second) || toned("dim", "no limit")),
      number("", (firm) => messages.button("Edit", firm, pace)),
    ],
  });
  function draw() {
    orders.show(listed("allLimits"));
    messages.show(listed("participants"));
  }
  return { element: el("div", { class: "view listings" }, orders.element, messages.element), draw };
}

export const limits = { name: "Limits", needs: ["allLimits", "participants"], build };
