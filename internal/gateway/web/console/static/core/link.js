// Joins the stream to the state, and sends commands while it is up.
import { command, get, token } from "./api.js";
import { bookKey } from "./book.js";
import { confirmed } from "./dom.js";
import { outdate } from "./lists.js";
import { narrate } from "./narrate.js";
import { isOwn, outcome } from "./outcome.js";
import { announce, changed, liveTrade, state } from "./state.js";
import { stream } from "./stream.js";

export const ladderLevels = 7;
const tapeLength = 50;

export function logOut() {
  token.forget();
  location.reload();
}

export async function identify() {
  state.me = await get("me");
  state.clockOffset = Date.parse(state.me.time) - Date.now();
}

function opened() {
  document.title = "Tenor";
  Object.assign(state, { live: true, outage: undefined, books: new Map() });
  outdate();
  const before = String([state.me.role, state.me.participants]);
  // The stream ends when the user is changed. If this read fails, so has the stream, which says so.
  identify().then(() => before === String([state.me.role, state.me.participants]) || location.reload(), () => {});
  changed();
}

function lost(error) {
  if (error.status === 401) return logOut();
  document.title = "DISCONNECTED: Tenor"; // here, since a tab in the background is never drawn
  Object.assign(state, { live: false, outage: { since: state.outage?.since ?? Date.now(), cause: error.message } });
  changed();
}

let answered; // the seq of the last command whose answer has been told
let latest = []; // what the stream's last command did to the firm's orders

// A command's events come one by one, and are told together once those that have arrived are all read.
function noteDealing(event) {
  if (event.seq === answered || !isOwn(event)) return;
  if (event.seq !== latest[0]?.seq) latest = [];
  const length = latest.push(event);
  const events = latest;
  queueMicrotask(() => {
    const news = events.length === length && events.some(({ type }) => ["match", "cancelled"].includes(type)) && outcome(events);
    if (news) announce(...news);
  });
}

function noteEvent(event) {
  outdate(event);
  const undone = event.type === "void" && liveTrade(event.trade);
  if (undone) state.voided.set(event.trade, { ...undone, state: "void", reason: event.reason, needs_allocation: false });
  const news = narrate(event);
  if (news) queueMicrotask(() => announce(...news)); // in turn with those of noteDealing
  else noteDealing(event);
}

function noteTrade(event) {
  if (event.type === "match") state.tape = [event, ...state.tape.filter((trade) => trade.trade !== event.trade)].slice(0, tapeLength);
  if (event.type === "void") state.tape = state.tape.map((trade) => (trade.trade === event.trade ? { ...trade, void: true } : trade));
}

function noteEpoch() {
  Object.assign(state, { tape: [], voided: new Map() });
  announce("The venue's history has been cut short, so its last orders and trades may be lost. Check yours.", "bad");
}

function received(kind, data) {
  if (kind === "epoch") return noteEpoch();
  if (kind === "trade") return noteTrade(data);
  if (kind === "message") return noteEvent(data);
  if (kind === "subscribed" && data.refusal) return announce(`${data.market}: ${data.refusal}`, "bad");
  if (kind === "subscribed") state.subscribed = true;
  if (kind !== "depth") return;
  if (data.bids?.length || data.offers?.length || data.quotes?.length) state.books.set(bookKey(data), data);
  else state.books.delete(bookKey(data));
  state.bookChanges++;
  changed();
}

const events = stream({ opened, received, lost });

// watch streams a market's books as a firm sees them, or with no market the user's events alone.
export function watch(firm, market) {
  if (firm !== state.firm) Object.assign(state, { lists: { markets: state.lists.markets, securities: state.lists.securities }, voided: new Map() });
  Object.assign(state, { firm, market, books: new Map(), subscribed: false, picked: undefined, tape: [] });
  events.follow(market ? { market, participant: firm, levels: ladderLevels } : {});
  changed();
}

// send tells what became of an entry, and throws the venue's refusal, for a form to show.
export async function send(body) {
  if (!state.live) throw new Error("Not sent: the connection is down.");
  const answer = await command(body);
  answer.forEach(outdate);
  const refusal = answer.find((event) => event.type === "rejected");
  if (refusal) throw new Error(`Refused: ${refusal.message ?? refusal.reason}`);
  const news = outcome(answer);
  if (news && !answer.some((event) => event.type === "void")) announce(...news);
  if (news) answered = answer[0].seq;
  return answer;
}

// act is send for a button: the outcome goes to the notice line. With a question, it asks first.
export async function act(body, done, question, action) {
  if (question && !(await confirmed(question, action))) return;
  await send(body).then((answer) => outcome(answer) || announce(done), (error) => announce(error.message, "bad"));
}
