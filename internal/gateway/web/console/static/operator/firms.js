// Firms, their standing, the means to stop one, and their users.
import { button, el, toned } from "../core/dom.js";
import { count, stops, words } from "../core/format.js";
import { act } from "../core/link.js";
import { listed } from "../core/state.js";
import { number, text } from "../core/table.js";
import { addFirm, admit, editFirm, endMembership } from "./firm.js";
import { listing } from "./listing.js";
import { firmLabel } from "./names.js";
import { usersPanel } from "./users.js";

// order asks about a firm by its label, which no other firm has.
const order = (type, action, question, done) => ({ participant }) =>
  act({ type, participant }, done(firmLabel(participant)), question(firmLabel(participant)), action);

const kill = order("kill_switch", "Pull the kill switch",
  (firm) => `Pull ${firm}'s kill switch? Its orders are cancelled and new ones refused. Its matches stand.`, (firm) => `${firm}'s kill switch is on.`);

const suspend = order("suspend", "Suspend",
  (firm) => `Suspend ${firm} and the firms that it clears for? Their orders are cancelled, and on BrokerTec their unconfirmed matches are void.`, (firm) => `${firm} is suspended.`);

const reinstate = order("reinstate", "Reinstate", (firm) => `End ${firm}'s suspensions and its kill switch?`, (firm) => `${firm} is reinstated.`);

function standing(firm) {
  if (stops(firm)) return toned("bad", stops(firm));
  return firm.markets?.length ? toned("good", "active") : toned("dim", "in no market");
}

function name({ participant }) {
  const label = firmLabel(participant);
  return el("bdi", { class: label === participant ? "name" : "name warn", title: label }, label);
}

function build() {
  const all = listing("firms", "Firms", {
    key: (firm) => firm.participant, empty: "The venue has no firms.", words: (firm) => [firm.participant, firm.lei],
    columns: [
      text("Firm", name), text("Standing", standing), text("LEI", (firm) => firm.lei), text("Class", (firm) => words(firm.class ?? "clearing_member")),
      text("Markets", (firm) => el("span", { title: firm.markets?.join(", ") }, firm.markets?.join(", "))), number("Live orders", (firm) => count(firm.live_orders ?? "0")),
      number("", (firm) => [all.button("Edit", firm, editFirm), all.button("Admit", firm, admit), all.button("End membership", firm, endMembership)]),
      number("", (firm) => [
        stops(firm) && all.button("Reinstate", firm, reinstate, "good"), all.button("Suspend", firm, suspend), all.button("Kill switch", firm, kill, "danger"),
      ]),
    ],
  }, button("Add a firm", addFirm));
  const users = usersPanel();
  function draw() {
    all.show(listed("participants"));
    users.draw();
  }
  return { element: el("div", { class: "view" }, all.element, users.element), draw };
}

export const firms = { name: "Firms", needs: ["participants", "users"], build };
