// Exact decimals, held as strings. Floating point is for drawing only.

const places = 10;
const one = 10n ** BigInt(places);

export function scaled(decimal) {
  const [whole, fraction = ""] = decimal.split(".");
  return BigInt(whole + fraction.padEnd(places, "0").slice(0, places));
}

export function unscaled(value) {
  const size = value < 0n ? -value : value;
  const fraction = String(size % one).padStart(places, "0").replace(/0+$/, "");
  return `${value < 0n ? "-" : ""}${size / one}${fraction && "."}${fraction}`;
}

export const compare = (a, b) => Math.sign(Number(scaled(a) - scaled(b)));
export const add = (a, b) => unscaled(scaled(a) + scaled(b));
export const subtract = (a, b) => unscaled(scaled(a) - scaled(b));

// average takes [value, whole weight] pairs, and rounds half away from zero to four places. It is undefined for none.
export function average(pairs) {
  const step = one / 10000n;
  const weight = pairs.reduce((sum, [, each]) => sum + BigInt(each), 0n) * step;
  const total = pairs.reduce((sum, [value, each]) => sum + scaled(value) * BigInt(each), 0n);
  return weight > 0n ? unscaled(((2n * total + (total < 0n ? -weight : weight)) / (2n * weight)) * step) : undefined;
}

// readDecimal takes what a user typed. A comma could be a decimal point or a separator, so it is refused.
export function readDecimal(typed, what) {
  const found = /^(-?)(\d*)(?:\.(\d{0,10}))?$/.exec(typed.trim());
  if (!found || !(found[2] || found[3])) throw new Error(`${what}: write a number such as 1.925, with at most 10 places.`);
  return unscaled(scaled(`${found[1]}${found[2] || "0"}.${found[3] ?? ""}`));
}

const multiples = { "": 1n, k: 10n ** 3n, m: 10n ** 6n, b: 10n ** 9n, bn: 10n ** 9n };

// readSize takes 25000000, 25m or 1.5bn.
export function readSize(typed, what) {
  const found = /^(\d+(?:\.\d{1,10})?) ?(k|m|bn?)?$/.exec(typed.trim().toLowerCase());
  const size = found && scaled(found[1]) * multiples[found[2] ?? ""];
  if (!found || size % one !== 0n) throw new Error(`${what}: write a whole amount such as 25m, 500k or 1.5bn.`);
  return String(size / one);
}
