// A proposal to cancel or change a trade, and the firm's answer to it.
import { deal, levelOf } from "../core/book.js";
import { button } from "../core/dom.js";
import { level, size } from "../core/format.js";
import { act } from "../core/link.js";
import { liveTrade, state } from "../core/state.js";
import { doubts } from "./doubts.js";

export const toAnswer = (trade) => trade.state !== "void" && Boolean(trade.proposal) && (trade.proposal.by === "bid" ? trade.seller : trade.buyer) === state.firm;

function newTerms(proposal) {
  return [
    levelOf(proposal) && `a level of ${level(levelOf(proposal))}`, proposal.quantity && `a size of ${size(proposal.quantity)}`, proposal.end && `an end on ${proposal.end}`,
    proposal.securities && `collateral of ${proposal.securities.map((holding) => `${size(holding.nominal)} ${holding.isin}`).join(" and ")}`,
  ].filter(Boolean).join(", ");
}

// answer names the proposal that its question shows, so the venue refuses it if another has taken that one's place.
async function answer(number, accept, label) {
  const trade = liveTrade(number);
  if (!trade?.proposal) return;
  const { proposal } = trade;
  const what = `trade ${number}, ${deal(trade)}`;
  const doubted = accept ? await doubts({ ...trade, rate: proposal.rate, price: proposal.price, quantity: proposal.quantity }) : [];
  act({ type: "answer", participant: state.firm, trade: number, proposal: proposal.proposal, accept }, `Proposal ${proposal.proposal} is answered.`,
    [proposal.cancel ? `The proposal is to cancel ${what}.` : `The proposal is to give ${what}, ${newTerms(proposal)}.`, ...doubted].join("\n"), label);
}

export function proposalButtons(trade) {
  if (!trade.proposal || trade.state === "void") return false;
  const choice = (label, accept, tone) => button(label, () => answer(trade.trade, accept, label), tone);
  return toAnswer(trade) ? [choice("Agree", true, "warn"), choice("Decline", false)] : choice("Withdraw", false);
}
