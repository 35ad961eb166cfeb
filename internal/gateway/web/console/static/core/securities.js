// Reads the securities. There may be 50,000, so a change to a few reads only those.
import { list, pages } from "./api.js";
import { prepare } from "./search.js";
import { state } from "./state.js";

const mostReadSingly = 20;

let stale; // the ISINs to read again, or undefined for all

export function securityChanged(event) {
  if (event?.isin && stale?.size < mostReadSingly) stale.add(event.isin);
  else if (!stale?.has(event?.isin)) stale = undefined;
}

async function readAll() {
  const all = new Map();
  for await (const page of pages("securities")) {
    page.forEach(prepare);
    for (const security of page) all.set(security.isin, security);
  }
  return all;
}

async function readAgain(isins) {
  for (const isin of isins) {
    for (const security of await list("securities", { isin })) state.securities.set(isin, security);
  }
  return state.securities;
}

export async function readSecurities() {
  const isins = stale;
  stale = new Set();
  try {
    state.securities = await (isins ? readAgain(isins) : readAll());
  } catch (error) {
    stale = undefined;
    throw error;
  }
  return [...state.securities.values()];
}
