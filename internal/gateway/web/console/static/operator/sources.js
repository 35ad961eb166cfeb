// The lists that only an operator's views show.
import { list } from "../core/api.js";
import { define, everyone, renew } from "../core/lists.js";

// mostWatched bounds the orders and the trades on show, since every page of them holds up the matching loop.
export const mostWatched = 2000;

let scope = {};
const watched = (path) => ({ read: () => list(path, scope, mostWatched / 1000), every: 2000 });

define({
  users: { read: everyone("users"), after: /^user_/ },
  allLimits: { read: everyone("limits"), after: /^limits_set$/ },
  calendars: { read: everyone("calendars"), after: /^(holidays_|market_(added|changed)|security_(added|corrected))/ },
  fixings: { read: everyone("fixings"), after: /^fixing_set$/ },
  allOrders: watched("orders"),
  allTrades: watched("trades"),
});

// watchOnly reads the orders and trades of a market or a firm from now on, or with nothing the same ones again.
export function watchOnly(narrowed = scope) {
  scope = narrowed;
  renew("allOrders", "allTrades");
}
