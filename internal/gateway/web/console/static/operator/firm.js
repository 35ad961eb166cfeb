// The dialogs that add a firm, change it, and let it in and out of markets.
import { send } from "../core/link.js";
import { announce } from "../core/state.js";
import { choiceField, edit, flagField, nameField, namesField, remark, ticksField, wide } from "./fields.js";
import { firmChoices, firmLabel, marketChoices } from "./names.js";

const all = { placeholder: "all" };

// set_participant replaces the whole profile, so each of its fields is here.
const profileFields = (firm) => [
  nameField("lei", "LEI", firm.lei),
  choiceField("class", "Class", firm.class, ["clearing_member", "credit_institution", "institution", "financial_firm", "real_economy", "broker", "clearing_agent"]),
  namesField("member_of", "Clearing houses, or none", firm.member_of, { placeholder: "all, if it clears for itself" }),
  choiceField("clears_through", "Clears through", firm.clears_through, [["", "itself"], ...firmChoices().filter(([name]) => name !== firm.participant)]),
  namesField("sponsored_at", "Sponsored at", firm.sponsored_at, { placeholder: "none" }),
  namesField("accounts_at", "Settlement accounts, or none", firm.accounts_at, all),
  namesField("primary_dealer_in", "Primary dealer in, or none", firm.primary_dealer_in, all),
  choiceField("self_match", "On meeting its own order", firm.self_match, ["cancel_incoming", "cancel_resting", "allow"]),
  choiceField("select", "Eurex Select", firm.select, [["", "no"], "invest", "finance"]),
  choiceField("domicile", "Domicile", firm.domicile, ["elsewhere", ["us", "United States"], ["ontario", "Ontario"]]),
  choiceField("novation", "Novation", firm.novation, ["time_order", "choice", "auto_release"]),
  choiceField("fee_group", "Fee group", firm.fee_group, ["liquidity_taker", "liquidity_provider_2", "liquidity_provider_1"]),
  flagField("no_quote", "Waives quoting", firm.no_quote), flagField("needs_approval", "Needs its clearer's approval", firm.needs_approval),
  flagField("auto_accept", "Accepts brokers' offers", firm.auto_accept), flagField("reports", "Takes the reporting service", firm.reports),
];

export function addFirm() {
  const fields = [wide(nameField("participant", "Name", undefined, { required: true })), ...profileFields({}), ticksField("markets", "Markets", [], marketChoices())];
  edit("Add a firm", fields, "Add", async (firm) => {
    await send({ type: "add_participant", ...firm });
    announce(`${firm.participant} is added.`);
  });
}

export function editFirm(firm) {
  const { participant } = firm;
  edit(`Change ${firmLabel(participant)}. What it may no longer enter is cancelled.`, profileFields(firm), "Save", async ({ lei, ...profile }, changes) => {
    if ("lei" in changes && !lei) throw new Error("An LEI can be replaced, but not removed.");
    if ("lei" in changes) await send({ type: "set_identifier", participant, lei });
    if (Object.keys(changes).some((name) => name !== "lei")) await send({ type: "set_participant", participant, ...profile });
    announce(`${firmLabel(participant)} is saved.`);
  });
}

export function admit({ participant, markets = [] }) {
  const others = marketChoices().filter(([market]) => !markets.includes(market));
  if (others.length === 0) return announce(`${firmLabel(participant)} is in every market.`);
  edit(`Admit ${firmLabel(participant)} to a market`, [choiceField("market", "Market", undefined, others)], "Admit", async ({ market }) => {
    await send({ type: "admit", market, participants: [participant] });
    announce(`${firmLabel(participant)} is admitted to ${market}.`);
  });
}

export function endMembership({ participant, markets = [] }) {
  const fields = [
    choiceField("market", "Of", undefined, [...markets.map((market) => [market, market]), ["", "the whole venue"]]),
    remark("Its orders, offers and requests there end at once. Its trades stand, and it can be admitted again."),
  ];
  edit(`End ${firmLabel(participant)}'s membership`, fields, "End membership", async ({ market }) => {
    await send({ type: "end_membership", participant, market });
    announce(`${firmLabel(participant)} has left ${market ?? "the venue"}.`);
  });
}
