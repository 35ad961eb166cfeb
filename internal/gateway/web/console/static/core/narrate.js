// The events that deserve the notice line, as [text, tone].
import { describe, levelOf } from "./book.js";
import { level, size, words } from "./format.js";
import { state } from "./state.js";

const mine = (event) => state.firm !== undefined && [event.participant, event.buyer, event.seller].includes(state.firm);
const terms = (event) => `${size(event.quantity)} ${describe(event)}`;

const tellings = {
  match: (e) => mine(e) && [`Trade ${e.trade}: ${e.buyer === state.firm ? "bought" : "sold"} ${terms(e)} at ${level(levelOf(e))}`, "good"],
  void: (e) => [`Trade ${e.trade} is void: ${words(e.reason)}`, "bad"],
  cancelled: (e) => mine(e) && e.reason !== "requested" && [`Order ${e.order} ended with ${size(e.quantity)} open: ${words(e.reason)}`, "warn"],
  rfq_received: (e) => mine(e) && [`Request ${e.rfq}: quote ${terms(e)}`, "warn"],
  offer_received: (e) => mine(e) && [`Offer ${e.order}: ${terms(e)} at ${level(levelOf(e))}`, "warn"],
  proposed: (e) => [`Trade ${e.trade}: the ${e.by === "bid" ? "buyer" : "seller"} proposes ${e.cancel ? "to cancel" : "a change"} (proposal ${e.proposal})`, "warn"],
  review: (e) => [`Review of trade ${e.trade}: ${words(e.stage)}`, "warn"],
  market_phase: (e) => [`${e.market} is ${words(e.phase)}`, "warn"],
  participant_standing: (e) => [`${e.participant} is ${e.standing}`, e.standing === "active" ? "good" : "bad"],
  allocation_overdue: (e) => [`Trade ${e.trade} is overdue for allocation`, "bad"],
  ratio_warning: (e) => [`${e.participant} is near an order-to-trade limit in ${words(e.segment)}`, "bad"],
  misuse_alert: (e) => [`${e.participant} has had ${e.refused} orders refused today`, "bad"],
  rules_upgraded: (e) => e.from !== e.to && [`The venue now has rule version ${e.to}`, "warn"],
  security_clash: (e) => [`Trade ${e.trade} keeps terms of ${e.isin} that have been corrected`, "bad"],
  holiday_clash: (e) => [`Trade ${e.trade} has a date that is now a holiday`, "bad"],
};

export const narrate = (event) => tellings[event.type]?.(event);
