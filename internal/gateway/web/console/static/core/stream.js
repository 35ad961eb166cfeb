// The venue's event stream, kept open. EventSource cannot send a token, so this reads the body itself.
import { request } from "./api.js";
import { parse } from "./json.js";

const silence = 5000; // the venue sends a heartbeat every second
const retry = 1000;

function fieldsOf(block) {
  const fields = { event: "message" };
  for (const [, name, value] of block.matchAll(/(?:^|\n)(\w+): ?([^\n]*)/g)) fields[name] = value;
  return fields;
}

// stream calls opened on each connection, received(kind, data) for each item, and lost(error) after each failure.
export function stream({ opened, received, lost }) {
  let position;
  let current;
  let epoch; // the third part of an id, which changes when the venue's history is cut short

  function moveTo(id) {
    const [before, now] = [epoch, id.split(".")[2] ?? ""];
    [position, epoch] = [id, now];
    if (before !== undefined && before !== now) received("epoch");
  }

  async function read(query, connection) {
    const giveUp = () => connection.abort();
    let watchdog = setTimeout(giveUp, silence);
    const response = await request("events", query, { signal: connection.signal, headers: position ? { "Last-Event-ID": position } : {} });
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    opened();
    for (let rest = ""; ;) {
      const { value, done } = await reader.read().catch(() => ({ done: true }));
      clearTimeout(watchdog);
      if (done || connection.signal.aborted) throw new Error("The venue has gone silent.");
      watchdog = setTimeout(giveUp, silence);
      const blocks = (rest + value).split("\n\n");
      rest = blocks.pop();
      for (const { id, event, data } of blocks.map(fieldsOf)) {
        if (id) moveTo(id);
        if (event === "end") throw Object.assign(new Error(parse(data).message), { ended: true });
        if (data) received(event, parse(data));
      }
    }
  }

  // follow replaces the stream, going on from the last event seen.
  function follow(query) {
    current?.abort();
    const connection = (current = new AbortController());
    read(query, connection).catch((error) => {
      connection.abort();
      if (connection !== current) return;
      // The venue may not know the position, and every list is read again anyway.
      if (error.ended || [400, 410].includes(error.status)) position = undefined;
      lost(error);
      setTimeout(() => connection === current && follow(query), retry);
    });
  }

  return { follow };
}
