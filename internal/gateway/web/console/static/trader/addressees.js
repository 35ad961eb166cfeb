// The ticket's "To": the firms that can be asked, to click or to type.
import { list } from "../core/api.js";
import { button, el, toned } from "../core/dom.js";
import { input, labelled } from "../core/form.js";
import { remembered } from "../core/remembered.js";
import { changed, marketNamed, state } from "../core/state.js";

const mostOffered = 60; // typing finds the rest

// readFirms leaves out those that the firm itself has blocked. It is not told who has blocked it.
async function readFirms(participant, market) {
  const [firms, lines] = await Promise.all([list("counterparties", { market, participant }), list("credit", { participant })]);
  const { clearing, currency } = marketNamed(market);
  const blocked = lines.filter((line) => clearing === "bilateral" && line.blocked && (line.market ?? market) === market && (line.currency ?? currency) === currency);
  return firms.map((firm) => firm.participant).filter((name) => !blocked.some((line) => line.counterparty === name)).sort();
}

export function addressees() {
  const field = input("to");
  const choices = el("div", { id: "addressees", role: "group", "aria-label": "Firms that can be asked" });
  const element = el("div", { class: "wide" }, labelled("To", field), choices);
  let firms = [];
  let remark = "";

  // A firm's name may itself hold a comma.
  function names() {
    const pieces = field.value.split(",");
    const found = [];
    while (pieces.length > 0) {
      const last = pieces.findLastIndex((_, i) => firms.includes(pieces.slice(0, i + 1).join().trim()));
      found.push(pieces.splice(0, Math.max(0, last) + 1).join().trim());
    }
    return found.filter(Boolean);
  }

  function set(chosen) {
    field.value = chosen.join(", ");
    field.dispatchEvent(new Event("input", { bubbles: true }));
    field.focus();
  }

  const load = remembered(async (firm, market, wanted) => {
    if (!wanted) return;
    [firms, remark] = [[], "Loading…"];
    const answer = await readFirms(firm, market).then((found) => [found, "No firm is listed. You can still type a name."], (error) => [[], error.message]);
    if (firm === state.firm && market === state.market) [firms, remark] = answer;
    changed();
  });

  const offer = remembered((several) => {
    const chosen = names().filter((name) => firms.includes(name));
    const typed = names().find((name) => !firms.includes(name))?.toLowerCase() ?? "";
    const offered = firms.filter((name) => name.toLowerCase().includes(typed)).slice(0, mostOffered);
    const choice = (name) => Object.assign(
      button(name, () => set(chosen.includes(name) ? chosen.filter((other) => other !== name) : [...(several ? chosen : []), name]), "local"), { ariaPressed: chosen.includes(name) });
    choices.replaceChildren(...(several && offered.length > 1 ? [button("All these", () => set([...new Set([...chosen, ...offered])]), "local")] : []),
      ...offered.map(choice), firms.length > 0 ? "" : toned("dim", remark));
  });

  function draw(kind, toAll) {
    element.hidden = !["rfq", "offer"].includes(kind);
    field.placeholder = kind === "offer" ? "a firm" : toAll ? "every firm, or choose below" : "choose below";
    load(state.firm, state.market, !element.hidden && state.live);
    offer(kind === "rfq", firms, remark, field.value);
  }

  return { element, draw, names };
}
