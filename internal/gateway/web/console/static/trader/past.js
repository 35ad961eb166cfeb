// The trades of past days. The venue replays its journal for them, so they are read only when asked for.
import { get } from "../core/api.js";
import { clock } from "../core/format.js";
import { changed, state } from "../core/state.js";

const patience = 35000; // longer than the venue's own, so that it can say why it gave up

// asTrade gives a row of the venue's report the shape of a live trade.
function asTrade({ time, status, contract, start, isin, ...row }) {
  return {
    ...row, past: true, matched_at: time, changed: status === "changed", state: { changed: "confirmed", matched: "pending" }[status] ?? status,
    ...(contract === "outright" ? { settlement_date: start } : { start, contract }), ...(row.basket ? { collateral: isin } : { isin }),
  };
}

// A market's day may begin before that of UTC.
const leftOut = (until, firstDay) => (Date.parse(until) > Date.parse(firstDay) - 86400000 ? `Trades up to ${until.slice(0, 10)} ${clock(until)} UTC are archived, and left out.` : "");

// pastTrades is { trades, remark, read }, and has no trades while it reads or after it has failed.
export function pastTrades() {
  let reading;
  const past = { trades: [], remark: "", read };

  async function read(first_day, last_day) {
    reading?.abort();
    const mine = (reading = new AbortController());
    Object.assign(past, { trades: [], remark: "Reading…" });
    changed();
    const result = await get("history/trades", { participant: state.firm, first_day, last_day }, { signal: AbortSignal.any([mine.signal, AbortSignal.timeout(patience)]) })
      .then(({ trades, archived_until }) => ({ trades: trades.map(asTrade).reverse(), remark: leftOut(archived_until, first_day) }), (error) => ({ remark: error.message }));
    if (mine === reading) Object.assign(past, result);
    changed();
  }

  return past;
}
