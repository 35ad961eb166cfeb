// Columns that several tables share.
import { instrument, levelOf, term } from "./book.js";
import { toned } from "./dom.js";
import { countdown, level, size } from "./format.js";
import { now } from "./state.js";
import { number, text } from "./table.js";

export const marketColumn = text("Market", (item) => item.market);
export const instrumentColumn = text("Instrument", instrument);
export const termColumn = text("Term", term);
export const sideColumn = text("Side", (item) => toned(item.side, item.side === "bid" ? "Bid" : "Offer"));
export const levelColumn = number("Level", (item) => level(levelOf(item)));
export const sizeColumn = number("Size", (item) => size(item.quantity));
export const expiryColumn = number("Expires in", (item) => countdown(Date.parse(item.expires) - now()));
