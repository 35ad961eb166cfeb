// Tells all that one command did to the firm's orders: what traded, what rests and what ended.
import { bookKey, describe, levelOf } from "./book.js";
import { add, average, compare, subtract } from "./decimal.js";
import { level, size, words } from "./format.js";
import { state } from "./state.js";

const entries = { accepted: "Order", amended: "Order", offer_made: "Offer", rfq_sent: "Request" };
const mostTold = 4; // books or ended orders, on one line

export const isOwn = (event) => state.firm !== undefined && [event.participant, event.buyer, event.seller].includes(state.firm);

const total = (items) => items.map((item) => item.quantity).reduce(add, "0");
const verb = ({ buyer, seller }) => (buyer === seller ? "crossed" : buyer === state.firm ? "bought" : "sold");
const few = (texts, what) => (texts.length > mostTold ? [...texts.slice(0, mostTold), `And ${texts.length - mostTold} more ${what}.`] : texts);

function fills(matches) {
  const levels = matches.map(levelOf).sort(compare);
  const numbers = matches.length === 1 ? `Trade ${matches[0].trade}` : `${matches.length} trades`;
  const at = levels[0] === levels.at(-1) ? level(levels[0])
    : `${level(levels[0])} to ${level(levels.at(-1))}, on average ${level(average(matches.map((match) => [levelOf(match), match.quantity])))}`;
  return `${numbers}: ${verb(matches[0])} ${size(total(matches))} ${describe(matches[0])} at ${at}.`;
}

// remainder says what is left of an entry. Both legs of a spread fill it once.
function remainder(entry, matches, ended) {
  const name = `${entries[entry.type]} ${entry.order ?? entry.rfq}`;
  const own = matches.filter((match) => [match.bid_id, match.offer_id].includes(entry.id) && (!match.spread_level || match.package === match.trade));
  const left = subtract(entry.quantity, total([...own, ...ended.filter((end) => end.order === entry.order)]));
  const at = levelOf(entry) ? ` at ${level(levelOf(entry))}` : "";
  if (compare(left, "0") <= 0 || (entry.type === "offer_made" && matches.length > 0)) return [];
  if (entry.type === "amended" || own.length > 0) return [`${name}: ${size(left)} rests${at}.`];
  return [`${name} is in: ${entry.side} ${size(left)} ${describe(entry)}${at}${entry.to ? `, to ${entry.to.join(", ")}` : ""}.`];
}

// outcome gives [text, tone], or nothing if the events hold no entry, trade or unasked end. It is green only if all was filled.
export function outcome(events) {
  const own = events.filter(isOwn);
  const matches = own.filter((event) => event.type === "match");
  const ended = own.filter((event) => event.type === "cancelled" && event.reason !== "requested");
  const left = own.filter((event) => entries[event.type]).flatMap((entry) => remainder(entry, matches, ended));
  const text = [
    ...few([...Map.groupBy(matches, (match) => verb(match) + bookKey(match)).values()].map(fills), "books traded"), ...left,
    ...few(ended.map((end) => `Order ${end.order} ended with ${size(end.quantity)} open: ${words(end.reason)}.`), "orders ended"),
  ].join(" ");
  if (!text) return undefined;
  if (ended.length > 0) return [text, "warn"];
  return [text, matches.length === 0 ? undefined : left.length > 0 ? "warn" : "good"];
}
