// JSON without floating point: every number is read as its digits, so a 64-bit id keeps them all.
// The venue reads numbers with or without quotes, so they can be sent back as they are.

const stringOrNumber = /"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g;

export const parse = (text) => JSON.parse(text.replace(stringOrNumber, (token) => (token[0] === '"' ? token : `"${token}"`)));
