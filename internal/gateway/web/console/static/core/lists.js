// Keeps the lists that are on show fresh. A read holds up the matching loop for a moment, so each list is read only
// after an event that could change it, and at most a few times a second.
import { get, list } from "./api.js";
import { piecemeal } from "./piecemeal.js";
import { prepare } from "./search.js";
import { announce, changed, state } from "./state.js";

export const everyone = (path) => () => list(path);
const own = (path) => () => list(path, { participant: state.firm });

export const mostTrades = 20000;

const withTrade = async (review) => ({ ...(await list("trades", { trade: review.trade }))[0], ...review });

// A source has the types of the events that change it, or the milliseconds after which it is old, or both.
const sources = {
  markets: { read: everyone("markets"), after: /^(market_|instrument_phase|admitted|participant_)/ },
  securities: { ...piecemeal({ path: "securities", key: "isin", prepare }), after: /^(security_|price_set|admitted)/ },
  baskets: { read: everyone("baskets"), after: /^(basket_|admitted)/ },
  orders: { read: own("orders"), after: /^(accepted|amended|cancelled|match)$/ },
  trades: {
    ...piecemeal({ path: "trades", key: "trade", scope: () => ({ participant: state.firm }), most: mostTrades }),
    after: /^(match|void|allocated|review|reversed|proposed|answered|trade_changed|clearing_status)$|confirmation/, every: 60000,
  },
  rfqs: { read: own("rfqs"), after: /^rfq_/ },
  offers: { read: own("offers"), after: /^offer_/ },
  credit: { read: own("credit"), after: /^(credit_set|match|void)$/, every: 60000 },
  usage: { read: own("usage"), every: 2000 },
  participants: { read: everyone("participants"), after: /^(participant_|admitted|membership_ended|identifier_set|message_limit_set)/, every: 5000 },
  standing: { read: own("participants"), after: /^participant_standing$/ },
  reviews: { read: async () => Promise.all((await list("reviews")).map(withTrade)), after: /^(review|void|reversed)$/ },
  status: { read: () => get("status"), every: 1000 },
  latency: { read: () => get("latency"), every: 1000 },
};

// define adds sources.
export const define = (more) => Object.assign(sources, more);

// renew has lists read again, though no event has changed them.
export const renew = (...names) => names.forEach((name) => { sources[name].fresh = false; });

const gap = 200;
let wanted = [];

async function refresh(name) {
  const source = sources[name];
  const age = Date.now() - source.readAt;
  if (!state.live || source.reading || age < gap || (source.fresh && !(age > source.every))) return;
  const firm = state.firm;
  Object.assign(source, { reading: true, fresh: true });
  try {
    const answer = await source.read();
    if (firm === state.firm) state.lists[name] = answer;
    source.readAt = Date.now();
  } catch (error) {
    Object.assign(source, { fresh: false, readAt: Date.now() + 2000 });
    if (state.live) announce(`The ${name} on show may be out of date: ${error.message}`, "bad");
  }
  source.reading = false;
  changed();
}

const refreshAll = () => wanted.forEach(refresh);
setInterval(refreshAll, gap / 2);

export function want(names) {
  wanted = names;
  refreshAll();
}

// outdate marks the lists that an event could have changed, or with none all of them.
export function outdate(event) {
  for (const source of Object.values(sources)) {
    if (event && !source.after?.test(event.type)) continue;
    source.fresh = false;
    source.note?.(event);
  }
}
