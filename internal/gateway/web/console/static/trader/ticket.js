// The order ticket. It also sends quotes, requests and addressed offers, where the market has them.
import { newID } from "../core/api.js";
import { bookKey, labelOf, listedIn, variantOf } from "../core/book.js";
import { add, readDecimal, readSize, subtract } from "../core/decimal.js";
import { el, panel } from "../core/dom.js";
import { dateInput, form, input, labelled, optional, select, setChoices, submit } from "../core/form.js";
import { level, size } from "../core/format.js";
import { place } from "../core/kept.js";
import { send } from "../core/link.js";
import { picker } from "../core/picker.js";
import { changed, marketNamed, mayTrade, state } from "../core/state.js";
import { addressees } from "./addressees.js";
import { question } from "./doubts.js";
import { previewer } from "./preview.js";
import { tenorNamed, usualContract } from "./tenors.js";
import { best } from "./touch.js";

// Each kind, with its label and the market function that it needs.
const kinds = [
  ["fas", "Fill and store", "order_book"], ["store", "Store", "order_book"], ["aon", "All or nothing", "order_book"],
  ["fak", "Fill and kill", "order_book"], ["fok", "Fill or kill", "order_book"],
  ["quote", "Quote", "quote"], ["rfq", "Request a quote", "rfq"], ["offer", "Addressed offer", "addressed"],
];

const mayHide = (kind) => ["fas", "store"].includes(kind);

const offers = (needed) => marketNamed(state.market)?.terms.functions?.includes(needed);
const isRepo = () => marketNamed(state.market)?.product === "repo";

// readBook gives the ticket's book as an order has it, or throws what is wrong with it.
function readBook(c, variant) {
  const item = c.instrument.chosen();
  if (!item) throw new Error("Choose an instrument.");
  const tenor = c.tenor.value.trim().toUpperCase().replace("/", "");
  if (isRepo() && !tenor && !c.start.value) throw new Error("Give a tenor, or the dates.");
  const end = c.end.value.toLowerCase() === "open" ? { open_ended: true } : { end: c.end.value || undefined };
  const dates = isRepo() && (tenor ? { tenor } : { start: c.start.value, ...end });
  return { market: state.market, [item.basket ? "basket" : "isin"]: labelOf(item), ...dates, ...(variant ?? { contract: isRepo() ? usualContract(state.market) : undefined }) };
}

function read(c, variant) {
  const readLevel = (typed) => readDecimal(typed, isRepo() ? "Rate" : "Price");
  return {
    participant: state.firm, ...readBook(c, variant), side: c.side.value,
    [isRepo() ? "rate" : "price"]: c.kind.value === "rfq" ? optional(c.level, readLevel) : readLevel(c.level.value),
    quantity: readSize(c.quantity.value, "Size"),
  };
}

function commandFor(c, terms) {
  const to = c.to.names();
  switch (c.kind.value) {
    case "quote":
      return { type: "quote", id: newID(), ...terms };
    case "offer":
      if (to.length !== 1) throw new Error("Choose the one firm that the offer is to.");
      return { type: "offer", id: newID(), ...terms, to: to[0] };
    case "rfq":
      if (to.length === 0 && !offers("rfq_to_all")) throw new Error("Choose the firms to ask.");
      return { type: "rfq", ...terms, to: to.length > 0 ? to : undefined };
    case "aon":
      return { type: "order", id: newID(), ...terms, kind: "store", all_or_nothing: true };
    default:
      return {
        type: "order", id: newID(), ...terms, kind: c.kind.value,
        show: mayHide(c.kind.value) ? optional(c.show, readSize, "Show") : undefined, min_part: optional(c.least, readSize, "Least fill"),
      };
  }
}

function controls(onInstrument) {
  return {
    instrument: picker("instrument", () => listedIn(state.market), onInstrument), tenor: input("tenor", { placeholder: "TN, SPOT1W" }),
    start: dateInput("start"), end: dateInput("end", "", "[Oo]pen|OPEN"),
    side: select("side", [["bid", "Bid"], ["offer", "Offer"]]), level: input("level"), quantity: input("quantity", { placeholder: "25m" }),
    kind: select("kind"), show: input("show", { placeholder: "all" }), least: input("least", { placeholder: "any" }),
    to: addressees(),
  };
}

// ticketPanel calls showBook for a book that is typed in it, so that the ladder follows.
export function ticketPanel(showBook) {
  const c = controls(() => {
    variant = undefined;
    c.level.value = "";
    follow();
  });
  const preview = previewer();
  const sendButton = submit("");
  const levelLabel = labelled("Rate", c.level);
  const repoOnly = [labelled("Tenor", c.tenor), labelled("or start", c.start), labelled("and end", c.end)];
  const [showLabel, leastLabel] = [labelled("Show", c.show), labelled("Least fill", c.least)];
  let variant; // of the book that was picked, and otherwise undefined
  let scope; // the firm and market that the fields were filled for

  const ticket = form({ class: "triple" }, [
    el("div", { class: "wide field" }, el("span", {}, "Instrument"), c.instrument.element), ...repoOnly, labelled("Side", c.side), levelLabel, labelled("Size", c.quantity),
    labelled("Kind", c.kind), showLabel, leastLabel, c.to.element, sendButton,
  ], async () => {
    const terms = read(c, variant);
    const command = commandFor(c, terms);
    await question(terms);
    const request = (await send(command)).find((event) => event.type === "rfq_sent");
    if (request) place.set(`asked ${request.rfq}`, request.to ?? ["every firm"]);
    c.quantity.value = ""; // so that a stray Enter sends nothing
    document.activeElement.blur();
  });
  ticket.append(preview.element);
  ticket.addEventListener("input", ({ target }) => {
    if (target === c.tenor) c.start.value = c.end.value = "";
    if (target === c.start || target === c.end) c.tenor.value = "";
    if ([c.tenor, c.start, c.end].includes(target)) follow();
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
    c.instrument.set(book.basket ? { basket: book.basket } : { isin: book.isin });
    [c.tenor.value, c.start.value, c.end.value, c.level.value] = ["", book.start ?? "", book.open_ended ? "open" : book.end ?? "", ""];
    variant = variantOf(book);
    delete variant.open_ended; // which the end says
    ticket.querySelector(".problem").textContent = "";
  }

  function follow() {
    changed();
    if (!c.instrument.chosen()) return;
    const dated = c.start.value && c.end.value && c.start.validity.valid && c.end.validity.valid;
    if (isRepo() && !dated && !c.tenor.value.trim()) return;
    const { tenor, ...book } = readBook(c, variant);
    const dates = tenor ? tenorNamed(state.market, tenor) : book;
    if (dates) showBook({ ...book, start: dates.start, end: dates.end });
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
  const start = (side) => fill(side, best(state.books.get(bookKey(state.picked ?? {})) ?? {}, side)?.level);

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
      c.instrument.set();
      variant = undefined;
    }
    const market = marketNamed(state.market);
    const repo = isRepo();
    const has = (needed) => offers(needed) && !(market.terms.rfq_only && needed === "order_book");
    setChoices(c.kind, kinds.filter(([kind, , needed]) => has(needed) && (repo || kind !== "aon")).map((kind) => kind.slice(0, 2)));
    repoOnly.forEach((label) => { label.hidden = !repo; });
    c.to.draw(c.kind.value, offers("rfq_to_all"));
    showLabel.hidden = !mayHide(c.kind.value);
    leastLabel.hidden = !c.to.element.hidden || ["quote", "aon"].includes(c.kind.value);
    levelLabel.firstChild.textContent = repo ? "Rate %" : "Price";
    c.level.placeholder = c.kind.value === "rfq" ? "none" : "";
    const [bid, offer] = repo ? ["bid: buy securities, lend cash", "offer: sell securities, borrow cash"] : ["bid: buy", "offer: sell"];
    const label = mayTrade() ? `${c.kind.value === "rfq" ? "Request as" : "Send"} ${c.side.value === "bid" ? bid : offer}` : "Read only: the ticket just previews";
    if (sendButton.textContent !== label) sendButton.textContent = label;
    sendButton.className = mayTrade() ? c.side.value : "inert";
    sendButton.disabled = !state.live || !mayTrade();
    drawPreview();
  }

  const untouched = () => !c.level.value && !c.quantity.value && !c.tenor.value && !c.instrument.field.value;
  return { element: panel("ticket", "Ticket", ticket), draw, setBook, fill, start, untouched };
}
