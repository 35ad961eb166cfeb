// The order ticket. It also sends quotes, requests and addressed offers, where the market has them.
import { newID } from "../core/api.js";
import { bookKey, describe, instrument, listedIn, variantOf } from "../core/book.js";
import { add, readDecimal, readSize, subtract } from "../core/decimal.js";
import { panel } from "../core/dom.js";
import { form, input, labelled, optional, select, setChoices, submit } from "../core/form.js";
import { level, size } from "../core/format.js";
import { send } from "../core/link.js";
import { announce, changed, marketNamed, mayTrade, state } from "../core/state.js";
import { previewer } from "./preview.js";

// Each kind, with its label and the market function that it needs.
const kinds = [
  ["fas", "Fill and store", "order_book"], ["store", "Store", "order_book"], ["aon", "All or nothing", "order_book"],
  ["fak", "Fill and kill", "order_book"], ["fok", "Fill or kill", "order_book"],
  ["quote", "Quote", "quote"], ["rfq", "Request a quote", "rfq"], ["offer", "Addressed offer", "addressed"],
];

const mayHide = (kind) => ["fas", "store"].includes(kind);

// A browser's own date field would order day and month by its language.
const dateField = { placeholder: "YYYY-MM-DD", pattern: "\\d{4}-\\d\\d-\\d\\d" };

const instrumentValue = (book) => JSON.stringify({ isin: book.isin, basket: book.basket });

// read gives the ticket's terms as an order has them, or throws what is wrong with them.
function read(c, variant) {
  const byRate = marketNamed(state.market)?.product === "repo";
  if (!c.instrument.value) throw new Error("Choose an instrument.");
  const tenor = c.tenor.value.trim().toUpperCase();
  if (byRate && !tenor && !c.start.value) throw new Error("Give a tenor, or the dates.");
  const dates = tenor ? { tenor } : { start: c.start.value, end: c.end.value || undefined };
  const readLevel = (typed) => readDecimal(typed, byRate ? "Rate" : "Price");
  return {
    participant: state.firm, market: state.market, ...JSON.parse(c.instrument.value), ...(byRate && dates), ...variant, side: c.side.value,
    [byRate ? "rate" : "price"]: c.kind.value === "rfq" ? optional(c.level, readLevel) : readLevel(c.level.value),
    quantity: readSize(c.quantity.value, "Size"),
  };
}

function commandFor(c, terms) {
  switch (c.kind.value) {
    case "quote":
      return { type: "quote", id: newID(), ...terms };
    case "offer":
      return { type: "offer", id: newID(), ...terms, to: c.to.value.trim() };
    case "rfq":
      return { type: "rfq", ...terms, to: optional(c.to, (typed) => typed.split(",").map((name) => name.trim())) };
    case "aon":
      return { type: "order", id: newID(), ...terms, kind: "store", all_or_nothing: true };
    default:
      return {
        type: "order", id: newID(), ...terms, kind: c.kind.value,
        show: mayHide(c.kind.value) ? optional(c.show, readSize, "Show") : undefined, min_part: optional(c.least, readSize, "Least fill"),
      };
  }
}

function controls() {
  return {
    instrument: select("instrument"), tenor: input("tenor", { placeholder: "TN, SPOT1W" }),
    start: input("start", dateField), end: input("end", dateField),
    side: select("side", [["bid", "Bid"], ["offer", "Offer"]]), level: input("level"), quantity: input("quantity", { placeholder: "25m" }),
    kind: select("kind"), show: input("show", { placeholder: "all" }), least: input("least", { placeholder: "any" }),
    to: input("to", { placeholder: "firms, with commas" }),
  };
}

export function ticketPanel() {
  const c = controls();
  const preview = previewer();
  const sendButton = submit("");
  const levelLabel = labelled("Rate", c.level);
  const repoOnly = [labelled("Tenor", c.tenor), labelled("or start", c.start), labelled("and end", c.end)];
  const [showLabel, leastLabel] = [labelled("Show", c.show), labelled("Least fill", c.least)];
  const addressee = labelled("To", c.to);
  let variant = {};
  let scope; // the firm and market that the fields were filled for

  const ticket = form({ class: "triple" }, [
    labelled("Instrument", c.instrument, true), ...repoOnly, labelled("Side", c.side), levelLabel, labelled("Size", c.quantity),
    labelled("Kind", c.kind), showLabel, leastLabel, addressee, sendButton,
  ], async () => {
    const events = await send(commandFor(c, read(c, variant)));
    const entered = events.find((event) => ["accepted", "rfq_sent", "offer_made"].includes(event.type));
    // What became of an order that did not simply rest is told by its own events.
    if (entered && !events.some((event) => ["match", "cancelled"].includes(event.type))) {
      announce(`${entered.order ? "Order" : "Request"} ${entered.order ?? entered.rfq} is in: ${size(entered.quantity)} ${describe(entered)}`);
    }
    c.quantity.value = ""; // so that a stray Enter sends nothing
    document.activeElement.blur();
  });
  ticket.append(preview.element);
  ticket.addEventListener("input", ({ target }) => {
    if (target === c.tenor) c.start.value = c.end.value = "";
    if (target === c.start || target === c.end) c.tenor.value = "";
    if (target === c.instrument) variant = {};
    changed();
  });
  c.level.onkeydown = (event) => {
    const move = { ArrowUp: add, ArrowDown: subtract }[event.key];
    const tick = marketNamed(state.market)?.terms.tick;
    if (!move || !tick || !/^-?\d+(\.\d{1,10})?$/.test(c.level.value)) return;
    event.preventDefault();
    c.level.value = level(move(c.level.value, tick));
    changed();
  };

  function setBook(book) {
    c.instrument.value = instrumentValue(book);
    [c.tenor.value, c.start.value, c.end.value, c.level.value] = ["", book.start ?? "", book.end ?? "", ""];
    variant = variantOf(book);
  }

  function fill(side, value, quantity) {
    if (state.picked) setBook(state.picked);
    c.side.value = side ?? c.side.value;
    c.level.value = level(value);
    if (quantity) c.quantity.value = size(quantity);
    const next = quantity ? c.quantity : c.level;
    next.focus();
    next.select();
    changed();
  }

  // start joins the best level on a side.
  const start = (side) => fill(side, state.books.get(bookKey(state.picked ?? {}))?.[`${side}s`]?.[0]?.[0]);

  function drawPreview() {
    try {
      preview.show(read(c, variant));
    } catch {
      preview.show(); // an unfinished ticket is no fault until it is sent
    }
  }

  function draw() {
    if (scope !== `${state.firm}\n${state.market}`) {
      scope = `${state.firm}\n${state.market}`;
      ticket.reset();
      variant = {};
    }
    const market = marketNamed(state.market);
    const repo = market?.product === "repo";
    const has = (needed) => market?.terms.functions?.includes(needed) && !(market.terms.rfq_only && needed === "order_book");
    setChoices(c.instrument, listedIn(state.market).map((item) => [instrumentValue(item), instrument(item)]));
    setChoices(c.kind, kinds.filter(([kind, , needed]) => has(needed) && (repo || kind !== "aon")).map((kind) => kind.slice(0, 2)));
    repoOnly.forEach((label) => { label.hidden = !repo; });
    addressee.hidden = !["rfq", "offer"].includes(c.kind.value);
    showLabel.hidden = !mayHide(c.kind.value);
    leastLabel.hidden = !addressee.hidden || ["quote", "aon"].includes(c.kind.value);
    levelLabel.firstChild.textContent = repo ? "Rate %" : "Price";
    const [bid, offer] = repo ? ["bid: buy securities, lend cash", "offer: sell securities, borrow cash"] : ["bid: buy", "offer: sell"];
    const label = mayTrade() ? `${c.kind.value === "rfq" ? "Request as" : "Send"} ${c.side.value === "bid" ? bid : offer}` : "Read only: the ticket just previews";
    if (sendButton.textContent !== label) sendButton.textContent = label;
    sendButton.className = mayTrade() ? c.side.value : "inert";
    sendButton.disabled = !state.live || !mayTrade();
    drawPreview();
  }

  const untouched = () => !c.level.value && !c.quantity.value && !c.tenor.value;
  return { element: panel("ticket", "Ticket", ticket), draw, setBook, fill, start, untouched };
}
