// remembered gives work's last result for as long as its arguments stay the same, since a view is drawn many times a second.
export function remembered(work) {
  let last;
  return (...given) => {
    if (!last || given.some((value, i) => value !== last.given[i])) last = { given, result: work(...given) };
    return last.result;
  };
}
