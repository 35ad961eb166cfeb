// A bar for how much of a limit is used. It turns amber at four fifths, where the venue warns, and red at the limit.
import { el } from "./dom.js";

export function gauge(share, label, limited = true) {
  const tone = !limited ? "dim" : share >= 1 ? "bad" : share >= 0.8 ? "warn" : "good";
  const bar = el("span", { class: `gauge ${tone}`, "aria-hidden": "true" });
  bar.style.setProperty("--share", `${Math.round(100 * Math.max(0, Math.min(1, share || 0)))}%`);
  return el("span", {}, bar, label);
}
