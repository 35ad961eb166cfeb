// Reads a long list, such as 50,000 securities, so that a change to a few items reads only those again.
import { list, pages } from "./api.js";

const mostReadSingly = 20;
const onePage = 1000;

// piecemeal makes a source for lists.js. key names an item, in the list, in its events and in the query that reads one.
export function piecemeal({ path, key, scope = () => ({}), most = Infinity, prepare = () => {} }) {
  let items = new Map();
  let readFor; // the scope of those items
  let stale; // the keys to read again, or undefined for all

  function note(event) {
    const changed = event?.[key];
    if (changed && stale?.size < mostReadSingly) stale.add(changed);
    else if (!stale?.has(changed)) stale = undefined;
  }

  async function readAll(query) {
    const all = new Map();
    for await (const page of pages(path, query)) {
      page.forEach(prepare);
      for (const item of page) all.set(item[key], item);
      if (all.size >= most) break;
    }
    items = all;
  }

  async function readAgain(keys, query) {
    for (const each of keys) {
      const [item] = await list(path, { ...query, [key]: each });
      if (item) items.set(each, item);
      else items.delete(each);
    }
  }

  async function read() {
    const [keys, query] = [stale, scope()];
    stale = new Set();
    try {
      await (keys?.size > 0 && items.size >= onePage && readFor === JSON.stringify(query) ? readAgain(keys, query) : readAll(query));
    } catch (error) {
      stale = undefined;
      throw error;
    }
    readFor = JSON.stringify(query);
    return Object.assign([...items.values()], { byKey: items });
  }

  return { read, note };
}
