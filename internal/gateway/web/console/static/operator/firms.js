// Firms, their standing, and the means to stop one.
import { button, el, panel, toned } from "../core/dom.js";
import { count, stops, words } from "../core/format.js";
import { act } from "../core/link.js";
import { listed } from "../core/state.js";
import { number, table, text } from "../core/table.js";

const kill = (participant) => act({ type: "kill_switch", participant }, `${participant}'s kill switch is on.`,
  `Pull ${participant}'s kill switch? Its orders are cancelled and new ones refused. Its matches stand.`, "Pull the kill switch");

const suspend = (participant) => act({ type: "suspend", participant }, `${participant} is suspended.`,
  `Suspend ${participant} and the firms that it clears for? Their orders are cancelled, and on BrokerTec their unconfirmed matches are void.`, "Suspend");

const reinstate = (participant) => act({ type: "reinstate", participant }, `${participant} is reinstated.`,
  `End ${participant}'s suspensions and its kill switch?`, "Reinstate");

function build() {
  const all = table({
    key: (firm) => firm.participant, empty: "The venue has no firms.",
    columns: [
      text("Firm", (firm) => firm.participant), text("Standing", (firm) => (stops(firm) ? toned("bad", stops(firm)) : toned("good", "active"))),
      text("Class", (firm) => words(firm.class ?? "clearing_member")), text("Markets", (firm) => firm.markets?.join(", ")),
      number("Live orders", (firm) => count(firm.live_orders ?? "0")),
      number("Message limit, a second", (firm) => count(firm.messages_per_second) || toned("dim", "no limit")),
      number("", (firm) => [
        stops(firm) && button("Reinstate", () => reinstate(firm.participant), "good"),
        button("Suspend", () => suspend(firm.participant)), button("Kill switch", () => kill(firm.participant), "danger"),
      ]),
    ],
  });
  return { element: el("div", { class: "view" }, panel("firms", "Firms", all.element)), draw: () => all.show(listed("participants")) };
}

export const firms = { name: "Firms", needs: ["participants"], build };
