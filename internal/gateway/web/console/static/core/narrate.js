// The events that deserve the notice line, as [text, tone]. outcome.js tells of orders and their fills.
import { describe, levelOf } from "./book.js";
import { day, level, size, words } from "./format.js";
import { isOwn } from "./outcome.js";

const terms = (event) => `${size(event.quantity)} ${describe(event)}`;

const tellings = {
  void: (e) => [`Trade ${e.trade} is void: ${words(e.reason)}`, "bad"],
  rfq_received: (e) => isOwn(e) && [`Request ${e.rfq}: quote ${terms(e)}`, "warn"],
  offer_received: (e) => isOwn(e) && [`Offer ${e.order}: ${terms(e)} at ${level(levelOf(e))}`, "warn"],
  proposed: (e) => [`Trade ${e.trade}: the ${e.by === "bid" ? "buyer" : "seller"} proposes ${e.cancel ? "to cancel" : "a change"} (proposal ${e.proposal})`, "warn"],
  answered: (e) => [`Trade ${e.trade}: proposal ${e.proposal} ${e.lapsed ? "has lapsed" : e.accept ? "is agreed" : "is declined or withdrawn"}`, e.accept ? "good" : "warn"],
  trade_changed: (e) => [`Trade ${e.trade} is ${size(e.quantity)} at ${level(levelOf(e))} from ${day(e.effective)}${e.end ? `, and ends on ${day(e.end)}` : ""} (${words(e.reason)})`, "warn"],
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
