// Asks for a trade to be reviewed as an error, and takes a review further.
import { button } from "../core/dom.js";
import { ask, input, labelled } from "../core/form.js";
import { act, send } from "../core/link.js";
import { state } from "../core/state.js";

function requestReview(trade) {
  const reason = input("note");
  ask(`Ask for trade ${trade.trade} to be reviewed as an error`, [labelled("Reason", reason, true)], "Request review",
    () => send({ type: "request_review", participant: state.firm, trade: trade.trade, note: reason.value || undefined }));
}

const escalate = (trade) => act({ type: "escalate_review", participant: state.firm, trade: trade.trade }, `The review of trade ${trade.trade} goes to a survey.`,
  `Have the operator survey other firms on trade ${trade.trade}? The rulebook may charge a fee for this.`, "Escalate");

export function reviewStep(trade) {
  if (["seeking_consent", "price_named"].includes(trade.review)) return button("Escalate", () => escalate(trade));
  return trade.state === "confirmed" && !trade.review && button("Review", () => requestReview(trade));
}
