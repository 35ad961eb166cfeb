// Reads collateral that was pasted from a spreadsheet or a message: an ISIN and an amount on each line.

const line = /^"?([A-Za-z]{2}\w{10})"?[\s,;]+"?(.+?)"?[\s,;]*$/;

// Two separators or more cannot be a decimal point. One could, so it is left for readSize to refuse or read.
const grouped = /^\d{1,3}([,.' \u00a0\u202f])\d{3}(\1\d{3})+$/;

// readPasted gives the amounts as text, by ISIN, or throws what is wrong with the first line that it cannot take.
export function readPasted(text, isCandidate) {
  const amounts = new Map();
  text.split("\n").map((each) => each.trim()).forEach((each, i) => {
    if (!each || (i === 0 && /^"?isin\b/i.test(each))) return;
    const [, typed, amount] = line.exec(each) ?? [];
    const isin = typed?.toUpperCase();
    if (!isin) throw new Error(`Line ${i + 1}: write an ISIN and an amount, such as DE0001135275 25m.`);
    if (!isCandidate(isin)) throw new Error(`Line ${i + 1}: ${isin} cannot be delivered for this trade.`);
    if (amounts.has(isin)) throw new Error(`Line ${i + 1}: ${isin} is there twice.`);
    amounts.set(isin, grouped.test(amount) ? amount.replace(/\D/g, "") : amount);
  });
  return amounts;
}
