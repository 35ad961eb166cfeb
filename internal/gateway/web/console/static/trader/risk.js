// The firm's credit lines, its order-to-trade ratios and its own kill switch.
import { marketColumn } from "../core/columns.js";
import { readSize } from "../core/decimal.js";
import { button, el, note, panel, toned } from "../core/dom.js";
import { form, input, labelled, select, setChoices, submit } from "../core/form.js";
import { count, size } from "../core/format.js";
import { gauge } from "../core/gauge.js";
import { act, send } from "../core/link.js";
import { announce, listed, marketNamed, mayTrade, state } from "../core/state.js";
import { number, table, text } from "../core/table.js";

const scopeOf = ({ market, currency }) => JSON.stringify({ market, currency });
const scopeName = (line) => line.market ?? `All bilateral ${line.currency ?? "markets"}`;

function creditTable() {
  return table({
    key: (line) => line.counterparty + scopeOf(line), empty: "No settings: in bilateral markets you will trade with every firm.",
    columns: [
      text("Counterparty", (line) => line.counterparty), text("Covers", scopeName),
      number("Limit", (line) => (line.blocked ? toned("bad", "Blocked") : size(line.limit) || toned("dim", "none"))),
      number("Used", (line) => size(line.used) || toned("dim", line.blocked ? "" : "not disclosed")),
      text("", (line) => line.limit > 0 && line.used && gauge(line.used / line.limit, `${Math.floor((100 * line.used) / line.limit)}%`)),
    ],
  });
}

function creditForm() {
  const counterparty = input("counterparty", { required: true });
  const scope = select("scope");
  const setting = select("setting", [["limit", "Limit to"], ["block", "Block"], ["lift", "Lift the setting"]]);
  const limit = input("limit", { placeholder: "500m" });
  setting.onchange = () => { limit.disabled = setting.value !== "limit"; };
  const element = form({}, [
    labelled("Counterparty", counterparty), labelled("Covers", scope), labelled("Setting", setting), labelled("Limit", limit), submit("Set credit"),
    note("The lower of two firms' settings holds. You see only your own."),
  ], async () => {
    await send({
      type: "set_credit", participant: state.firm, counterparty: counterparty.value.trim(), ...JSON.parse(scope.value),
      blocked: setting.value === "block" || undefined, limit: setting.value === "limit" ? readSize(limit.value, "Limit") : undefined,
    });
    announce(`Credit for ${counterparty.value} is set.`);
  });
  function draw() {
    const bilateral = listed("markets").filter((market) => market.member && market.clearing === "bilateral");
    const currencies = [...new Set(bilateral.map((market) => market.currency))];
    const scopes = [...bilateral.map(({ market }) => ({ market })), ...currencies.map((currency) => ({ currency })), {}];
    setChoices(scope, scopes.map((s) => [scopeOf(s), scopeName(s)]));
  }
  return { element, draw };
}

function ratioColumn(title, field) {
  return text(title, (usage) => {
    const ratio = usage[field];
    const limit = marketNamed(usage.market)?.terms[`${field}_limit`];
    return limit > 0 ? gauge(ratio / limit, `${ratio} of ${count(limit)}`) : gauge(Math.log10(ratio) / 4, ratio, false);
  });
}

function usageTable() {
  return table({
    key: (usage) => usage.market, empty: "The firm is in no market.",
    columns: [
      marketColumn, number("Entries", (usage) => count(usage.entries ?? "0")), number("Trades", (usage) => count(usage.trades ?? "0")),
      ratioColumn("Entries to trades", "count_ratio"),
      number("Entered", (usage) => size(usage.entered_volume ?? "0")), number("Traded", (usage) => size(usage.traded_volume ?? "0")),
      ratioColumn("Entered to traded volume", "volume_ratio"),
    ],
  });
}

const kill = () => act({ type: "kill_switch", participant: state.firm }, `${state.firm}'s kill switch is on.`,
  `Cancel all of ${state.firm}'s orders and refuse new ones? Only the operator can undo this.`, "Pull the kill switch");

function build() {
  const [credit, usage, setter] = [creditTable(), usageTable(), creditForm()];
  const legend = note("Today, by market. A grey gauge has no limit, and runs from 1 to 10,000 in powers of ten. Eurex applies its limits to a segment's markets together.");
  const element = el("div", { class: mayTrade() ? "view sidebar" : "view" },
    el("div", { class: "stack" }, panel("credit", "Credit lines", credit.element), panel("usage", "Order-to-trade ratios", [usage.element, legend])),
    mayTrade() && el("div", { class: "stack" }, panel("set-credit", "Set credit", setter.element),
      panel("kill", "Kill switch", note("It cancels the firm's orders and refuses new ones until the operator reinstates it. Matches stand."), button("Pull", kill, "danger"))));
  function draw() {
    credit.show(listed("credit"));
    usage.show(listed("usage"));
    setter.draw();
  }
  return { element, draw };
}

export const risk = { name: "Risk", needs: ["credit", "usage"], build };
