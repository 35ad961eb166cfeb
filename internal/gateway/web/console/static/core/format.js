// How figures are shown. Nothing here rounds.
import { scaled, unscaled } from "./decimal.js";

function padded(decimal, least) {
  if (decimal === undefined) return "";
  const [whole, fraction = ""] = decimal.split(".");
  const digits = fraction.padEnd(least, "0");
  return whole.replace(/\B(?=(\d{3})+$)/g, ",") + (digits && ".") + digits;
}

export const count = (whole) => padded(whole, 0);
export const cash = (amount) => padded(amount, 2);
export const level = (rateOrPrice) => padded(rateOrPrice, 3).replaceAll(",", "");

// size is in millions, in a form that readSize takes back.
export const size = (nominal) => (nominal === undefined || nominal === "0" ? nominal ?? "" : `${unscaled(scaled(nominal) / 1000000n)}m`);

export const words = (name) => (name ?? "").replaceAll("_", " ");

const suspension = ({ segment, until }) => ["suspended", segment && `in ${words(segment)}`, until && `until ${until}`].filter(Boolean).join(" ");

// stops says what keeps a firm from trading, and is empty if nothing does.
export const stops = (firm) => [...(firm.killed ? ["kill switch on"] : []), ...(firm.suspensions ?? []).map(suspension)].join(", ");

const months = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

export const day = (date) => (date ? `${Number(date.slice(8, 10))} ${months[date.slice(5, 7) - 1]}` : "");
export const month = (date) => `${months[date.slice(5, 7) - 1]} ${date.slice(2, 4)}`;

// clock is in UTC, like every time in the venue.
export const clock = (time) => (time ? new Date(time).toISOString().slice(11, 19) : "");

export function countdown(milliseconds) {
  const seconds = Math.max(0, Math.ceil(milliseconds / 1000));
  const two = (n) => String(n).padStart(2, "0");
  const minutes = Math.floor(seconds / 60);
  if (minutes >= 1440) return `${Math.floor(minutes / 1440)}d ${Math.floor(minutes / 60) % 24}h`;
  return `${minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${two(minutes % 60)}`}:${two(seconds % 60)}`;
}
