// Requests to the venue's HTTP API.
import { parse } from "./json.js";

const timeout = 15000;
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

// The token lasts as long as the tab, and goes only in a header, which no other site can make the browser send.
export const token = {
  get: () => sessionStorage.getItem("token"),
  set: (value) => sessionStorage.setItem("token", value),
  forget: () => sessionStorage.removeItem("token"),
};

// request throws an error with the venue's own message, and with its status if it answered at all.
export async function request(path, query = {}, options = {}) {
  const given = new URLSearchParams(Object.entries(query).filter(([, value]) => value));
  const headers = { Authorization: `Bearer ${token.get()}`, ...options.headers };
  const response = await fetch(`v1/${path}?${given}`, { signal: AbortSignal.timeout(timeout), cache: "no-store", ...options, headers })
    .catch(() => { throw new Error("The venue cannot be reached."); });
  if (response.ok) return response;
  const answer = await response.json().catch(() => ({}));
  throw Object.assign(new Error(answer.error?.message ?? `The venue answered ${response.status}.`), { status: response.status });
}

export const get = async (path, query, options) => parse(await (await request(path, query, options)).text());

export const post = (path, body, headers) =>
  get(path, {}, { method: "POST", body: JSON.stringify(body), headers: { "Content-Type": "application/json", ...headers } });

export async function* pages(path, query) {
  let after;
  do {
    const page = await get(path, { ...query, limit: 1000, after });
    yield page.items ?? [];
    after = page.next;
  } while (after);
}

export async function list(path, query, mostPages = Infinity) {
  const items = [];
  for await (const page of pages(path, query)) {
    items.push(...page);
    if (--mostPages === 0) break;
  }
  return items;
}

// command returns a command's events. If the answer is lost it asks again under the same key, so the command applies once.
export async function command(body) {
  const key = crypto.getRandomValues(new Uint32Array(4)).join("-");
  for (let attempt = 1; attempt <= 3; attempt++) {
    try {
      return (await post("commands", body, { "Idempotency-Key": key })).events ?? [];
    } catch (error) {
      if (attempt === 1 && error.status < 500) throw error;
      await pause(500 * attempt);
    }
  }
  throw new Error("The venue did not answer, and may have acted. Check before you send this again.");
}

let lastID = 0n;

// newID is for an order. It comes from the clock, and its random end keeps two desks of one firm apart.
export function newID() {
  const fresh = BigInt(Date.now()) * 1000n + BigInt(Math.floor(Math.random() * 1000));
  lastID = fresh > lastID ? fresh : lastID + 1n;
  return String(lastID);
}
