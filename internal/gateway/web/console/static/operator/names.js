// Names that can be told apart. A venue may hold "BANKA" beside "BANKA " and one with a Cyrillic letter.
import { listed } from "../core/state.js";

const [foreign, latin] = ["авекмнорстухіјѕԁһԛԝαβεζηικμνορτυχ", "abekmhopctyxijsdhqwabezhikmnoptyx"];

// looks is the same for names that a reader could take for each other.
const looks = (name) => name.normalize("NFKD").toLowerCase().replace(/[\p{M}\p{C}\p{Z}\p{DI}]/gu, "")
  .replace(/[^ -~]/gu, (letter) => latin[foreign.indexOf(letter)] ?? letter).replace(/[i1|]/g, "l").replaceAll("0", "o").replaceAll("rn", "m");

const spelt = (character) => `⟨U+${character.codePointAt(0).toString(16).toUpperCase().padStart(4, "0")}⟩`;

const mixesScripts = (name) => /\p{sc=Latin}/u.test(name) && /(?!\p{sc=Latin})\p{L}/u.test(name);

// distinguish maps each name to its label. That shows what is unseen, and for one that has a double, its place in the list too.
function distinguish(names) {
  const alike = Map.groupBy(names, looks);
  return new Map(names.map((name, place) => {
    const hasDouble = alike.get(looks(name)).length > 1;
    const hidden = hasDouble || mixesScripts(name) ? /[^ -~]/gu : /(?! )[\p{C}\p{Z}\p{DI}\u2800]/gu;
    const label = name.replace(hidden, spelt).replace(/^ +| +$| {2,}/g, (spaces) => "⟨space⟩".repeat(spaces.length));
    return [name, hasDouble ? `${label} (no. ${place + 1})` : label];
  }));
}

function labeller(list, field) {
  const labels = new WeakMap();
  return (name) => {
    const all = listed(list);
    if (!labels.has(all)) labels.set(all, distinguish(all.map((item) => item[field])));
    return labels.get(all).get(name) ?? name;
  };
}

export const firmLabel = labeller("participants", "participant");
export const userLabel = labeller("users", "user");

export const firmChoices = () => listed("participants").map(({ participant }) => [participant, firmLabel(participant)]);
export const marketChoices = () => listed("markets").filter((market) => !market.retired).map(({ market }) => [market, market]);
