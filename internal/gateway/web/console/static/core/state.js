// What the console knows. The venue is the only truth: events never edit a list, they only say that it must be read again.

export const state = {
  me: undefined,
  firm: undefined, // that the user is acting for
  market: undefined, // whose books are streamed
  books: new Map(),
  bookChanges: 0, // counts them, so that a view can tell when there has been none
  subscribed: false, // all of them have arrived
  picked: undefined, // the book in the ladder
  tape: [], // the market's latest trades, newest first
  voided: new Map(), // trades that the venue no longer lists, by number
  lists: {},
  live: false,
  outage: undefined, // { since, cause }
  clockOffset: 0,
  notice: { text: "" },
};

export const now = () => Date.now() + state.clockOffset;
export const listed = (name) => state.lists[name] ?? [];
export const liveTrade = (number) => state.lists.trades?.byKey.get(number);
export const marketNamed = (name) => listed("markets").find((market) => market.market === name);
export const mayTrade = () => state.me.role !== "read_only";

let drawing = false;

// changed asks for the page to be drawn, once for any number of changes in a frame.
export function changed() {
  if (drawing) return;
  drawing = true;
  requestAnimationFrame(() => {
    drawing = false;
    document.dispatchEvent(new Event("draw"));
  });
}

export function announce(text, tone) {
  state.notice = { text, tone, time: now() };
  changed();
}
