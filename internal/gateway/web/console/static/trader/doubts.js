// Questions a level far from the market, or a size far above the usual, before it is sent. These are estimates, so
// they use floating point. What binds is the venue's limits.
import { list, post } from "../core/api.js";
import { days, describe, levelOf, security } from "../core/book.js";
import { confirmed } from "../core/dom.js";
import { level, size } from "../core/format.js";
import { listed, marketNamed, state } from "../core/state.js";
import { tenorNamed } from "./tenors.js";
import { best } from "./touch.js";

// How far is far: in points of a rate, and in per cent of a price.
const fromBook = { rate: 0.25, price: 1 };
const fromElsewhere = { rate: 0.75, price: 2 };
const timesUsual = 10;

// With nothing at all to go by.
const plausible = { rate: [-1, 6], price: [50, 150] };
const largeSize = 500e6;

const overnightRates = { EUR: "ESTR", GBP: "SONIA" };

const median = (numbers) => numbers.map(Number).sort((a, b) => a - b)[Math.floor((numbers.length - 1) / 2)];
const shown = (number) => level(String(Number(number.toFixed(4))));
const touches = (book) => ["bid", "offer"].flatMap((side) => best(book, side)?.level ?? []).map(Number);
const sizes = (book) => [...(book.bids ?? []), ...(book.offers ?? [])].map(([, amount]) => amount).concat((book.quotes ?? []).map((quote) => quote.quantity));
const same = (a, b, ...fields) => fields.every((field) => a[field] === b[field]);

// A spread, a margin over an index and a loan's fee are not repo rates.
const kindOf = (book) => [book.spread, book.rate_index, book.contract === "securities_lending" && "fee"].filter(Boolean).join();

async function withDates(deal) {
  if (!deal.tenor || deal.start) return deal;
  const { start, end } = tenorNamed(deal.market, deal.tenor)
    ?? await post("preview", { type: "order", id: 1, kind: "fas", rate: "0", ...deal }).catch(() => ({})); // the venue will say what is wrong
  return { ...deal, start, end };
}

// A read that fails leaves less to go by, and does not stop the order.
const booksOf = async (market) => (market === state.market && state.subscribed ? [...state.books.values()] : list("depth", { market, participant: state.firm }, 1).catch(() => []));

// elsewhere gives [level, its name] from the nearest thing to the deal's own book.
async function elsewhere(deal, books, trades) {
  const ofInstrument = (item) => same(item, deal, "isin", "basket");
  const apart = (book) => Math.abs((days(book) ?? 1) - (days(deal) ?? 1));
  const nearest = (all) => all.sort((a, b) => apart(a) - apart(b)).slice(0, 3).flatMap(touches);
  const sources = [
    [deal.price && !deal.spread ? [security(deal.isin)?.clean_price ?? []].flat() : [], "its clean price"],
    [nearest(books.filter(ofInstrument)), "its other terms"], [trades.filter(ofInstrument).map(levelOf), "its latest trades"],
    ...(deal.price ? [] : [[nearest(books), "the market's other books"], [trades.map(levelOf), "the market's latest trades"]]),
  ];
  const [levels, name] = sources.find(([found]) => found.length > 0) ?? [];
  if (levels) return [median(levels), name];
  const index = !deal.price && !kindOf(deal) && overnightRates[marketNamed(deal.market)?.currency];
  const fixing = index && (await list("fixings", {}, 1).catch(() => [])).find((each) => each.rate_index === index);
  return fixing ? [Number(fixing.rate), `the last ${index} fixing`] : [];
}

async function levelDoubt(deal, books, trades) {
  const [unit, value] = [deal.price ? "price" : "rate", Number(levelOf(deal))];
  function far(from, name, bounds) {
    const gap = Math.abs(value - from);
    return gap > bounds[unit] * (deal.price ? from / 100 : 1) + 1e-9 && `The ${unit} is ${shown(gap)} ${value > from ? "above" : "below"} ${name}, ${shown(from)}.`;
  }
  const own = books.find((book) => same(book, deal, "isin", "basket", "start", "end", "contract", "haircut", "against"));
  const touch = touches(own ?? {});
  if (touch.length === 2) return far((touch[0] + touch[1]) / 2, "the middle of the book", fromBook);
  // One side alone may itself be somebody's slip, so it is not enough to be near it.
  const doubt = touch.length === 1 && far(touch[0], "the book's best level", fromBook);
  if (doubt) return doubt;
  const [from, name] = await elsewhere(deal, books.filter((book) => book !== own), trades);
  if (name) return far(from, name, fromElsewhere);
  const [low, high] = plausible[unit];
  return (value < low || value > high) && `The ${unit} is outside ${low} to ${high}, and there is no market to compare it with.`;
}

function sizeDoubt(deal, books, trades) {
  const [own, all] = [books.filter((book) => same(book, deal, "isin", "basket")), books].map((some) => some.flatMap(sizes));
  // One or two sizes say nothing of what is usual, and may be slips themselves.
  const samples = [own.length >= 3 ? own : all, trades.map((trade) => trade.quantity)].filter((sample) => sample.length > 0);
  const usual = Math.max(0, ...samples.map(median));
  if (usual > 0 && deal.quantity >= timesUsual * usual) return `The size is ${Math.floor(deal.quantity / usual)} times the usual ${size(BigInt(usual).toString())}.`;
  return !samples.some((sample) => sample.length >= 3) && deal.quantity >= largeSize && "The size is large, and there is too little in the market to compare it with.";
}

// doubts takes a book's fields with a level, a quantity or both, and gives a sentence for each that looks wrong.
export async function doubts(given) {
  const deal = await withDates(given);
  const books = await booksOf(deal.market);
  const trades = [...state.tape, ...listed("trades").slice(0, 200)].filter((trade) => trade.market === deal.market && !trade.void).slice(0, 50);
  const alike = (item) => kindOf(item) === kindOf(deal);
  return [levelOf(deal) && await levelDoubt(deal, books.filter(alike), trades.filter(alike)), deal.quantity && sizeDoubt(deal, books, trades)].filter(Boolean);
}

// question returns if nothing is in doubt or the user insists, and otherwise throws, for a form to show.
// With before, it leaves alone whichever of the level and the size has not changed for the worse.
export async function question(deal, before = {}) {
  const kept = levelOf(before) === levelOf(deal) && { rate: undefined, price: undefined };
  const found = await doubts({ ...deal, ...kept, ...(Number(deal.quantity) <= Number(before.quantity) && { quantity: undefined }) });
  const terms = [deal.side === "bid" ? "Buy" : "Sell", size(deal.quantity), describe(deal), !deal.start && deal.tenor, levelOf(deal) && `at ${level(levelOf(deal))}`];
  if (found.length > 0 && !(await confirmed(`${terms.filter(Boolean).join(" ")}?\n\n${found.join("\n")}`, "Send anyway"))) throw new Error(`Not sent. ${found.join(" ")}`);
}
