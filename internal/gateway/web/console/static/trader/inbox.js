// Requests for quote and offers, to the firm and from it. Every side is the firm's own.
import { newID } from "../core/api.js";
import { describe, levelOf } from "../core/book.js";
import { expiryColumn, instrumentColumn, levelColumn, marketColumn, sideColumn, sizeColumn, termColumn } from "../core/columns.js";
import { readDecimal, readSize } from "../core/decimal.js";
import { button, el, panel, toned } from "../core/dom.js";
import { ask, input, labelled } from "../core/form.js";
import { level, size, words } from "../core/format.js";
import { place } from "../core/kept.js";
import { act, send } from "../core/link.js";
import { listed, mayTrade, state } from "../core/state.js";
import { number, table, text } from "../core/table.js";
import { doubts, question } from "./doubts.js";

const received = (item) => item.direction === "received";
const legsOf = (item) => [item, ...(item.package ?? [])];
const deal = (leg) => `${leg.side === "bid" ? "Buy" : "Sell"} ${size(leg.quantity)} ${describe(leg)}`;

// price asks for a rate for each leg, and sends them in the command given. A package's sizes are fixed.
function price(title, item, command) {
  const legs = legsOf(item);
  const rates = legs.map((leg) => input("rate", { value: level(leg.rate) }));
  const quantity = input("quantity", { value: size(item.quantity), disabled: legs.length > 1 });
  ask(title, [...rates.map((rate, i) => labelled(`Rate %: ${deal(legs[i])}`, rate, true)), labelled("Size", quantity, true)], "Send", async () => {
    const [rate, ...others] = rates.map((control) => readDecimal(control.value, "Rate"));
    const rest = others.length > 0 ? { package_rates: others } : { quantity: readSize(quantity.value, "Size") };
    for (const [i, leg] of legs.entries()) await question({ ...leg, rate: [rate, ...others][i], quantity: rest.quantity ?? leg.quantity }, { quantity: leg.quantity });
    return send({ ...command, participant: state.firm, id: newID(), rate, ...rest });
  });
}

function requestActions({ rfq, ...request }) {
  if (received(request)) return button("Quote", () => price(`Quote for request ${rfq}`, request, { type: "quote_rfq", rfq }), "warn");
  return button("Withdraw", () => act({ type: "cancel_rfq", participant: state.firm, rfq }, `Request ${rfq} is withdrawn.`), "danger");
}

function offerActions({ order, participant, ...offer }) {
  if (!received(offer)) return button("Withdraw", () => act({ type: "cancel", participant, id: offer.id }, `Offer ${order} is withdrawn.`), "danger");
  async function accept() {
    const terms = legsOf(offer).map((leg) => `${deal(leg)} at ${level(levelOf(leg))}`).join("; ");
    const doubted = (await Promise.all(legsOf(offer).map(doubts))).flat();
    act({ type: "accept_offer", participant, order }, `Offer ${order} is accepted.`, [`${terms}?`, ...doubted].join("\n"), "Accept");
  }
  return [
    button("Accept", accept, "good"),
    !offer.broker && button("Counter", () => price(`Counter offer ${order}`, offer, { type: "counter", order })),
    button("Reject", () => act({ type: "reject_offer", participant, order }, `Offer ${order} is rejected.`), "danger"),
  ];
}

// Where a request can go to all, the venue does not list those asked, so the ticket keeps a note.
const askedIn = (item) => item.to ?? (item.order || received(item) ? undefined : place.get(`asked ${item.rfq}`));

const shared = [
  text("Way", (item) => (received(item) ? toned("warn", "In") : toned("dim", "Out"))),
  text("With", (item) => item.from ?? item.counterparty ?? askedIn(item)?.join(", ") ?? toned("dim", "unnamed")),
  marketColumn, instrumentColumn, termColumn, { ...sideColumn, title: "Your side" }, levelColumn, sizeColumn,
  number("Legs", (item) => legsOf(item).length), expiryColumn,
];

function build() {
  const requests = table({
    key: (request) => `${request.rfq} ${request.direction}`, empty: "No requests. The ticket's kind “Request a quote” sends one.",
    columns: [number("Request", (request) => request.rfq), ...shared, number("", (request) => mayTrade() && requestActions(request))],
  });
  const offers = table({
    key: (offer) => `${offer.order} ${offer.direction}`, empty: "No offers.",
    columns: [number("Offer", (offer) => offer.order), text("For", (offer) => (offer.rfq ? `request ${offer.rfq}` : words(offer.via))),
      ...shared, number("", (offer) => mayTrade() && offerActions(offer))],
  });
  function draw() {
    requests.show(listed("rfqs"));
    offers.show(listed("offers"));
  }
  return { element: el("div", { class: "view" }, panel("rfqs", "Requests for quote", requests.element), panel("offers", "Offers", offers.element)), draw };
}

export const inbox = { name: "Inbox", needs: ["rfqs", "offers"], build, waiting: () => [...listed("rfqs"), ...listed("offers")].filter(received).length };
