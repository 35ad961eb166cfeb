// The frame around the views: tabs, keys, the state of the connection and the notice line.
//
// A view is { name, needs, build, waiting?, keys? }. needs names the lists that it shows, and waiting counts what wants
// the user's attention. build returns { element, draw, press? }.
import { button, el, facts } from "./core/dom.js";
import { select } from "./core/form.js";
import { clock, countdown, stops, words } from "./core/format.js";
import { keepsValue } from "./core/kept.js";
import { logOut, watch } from "./core/link.js";
import { want } from "./core/lists.js";
import { changed, listed, now, state } from "./core/state.js";
import { operatorViews } from "./operator/views.js";
import { blotter } from "./trader/blotter.js";
import { desk } from "./trader/desk.js";
import { inbox } from "./trader/inbox.js";
import { risk } from "./trader/risk.js";

function showKeys(views) {
  const list = el("dl");
  facts(list, [[`1 to ${Math.min(views.length, 9)}`, "change view"], ...views.flatMap((view) => view.keys ?? []), ["Esc", "leave a field or a dialog"]]);
  const dialog = el("dialog", { "aria-label": "Keys", onclose: () => dialog.remove(), onclick: () => dialog.close() }, list);
  document.body.append(dialog);
  dialog.showModal();
}

function firmChoice(own) {
  if (own.length < 2) return el("strong", { id: "firm" }, own[0]);
  const control = keepsValue(select("firm", own), "firm");
  control.onchange = () => {
    watch(control.value);
    document.dispatchEvent(new Event("draw")); // at once, so that no click falls on the last firm's buttons
  };
  return control;
}

function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function statusLines() {
  const link = el("span", { id: "link" });
  const time = el("span", { class: "dim" });
  const outage = el("div", { id: "outage", role: "alert", hidden: true });
  const stopped = el("div", { id: "stopped", role: "alert", hidden: true });
  const notice = el("footer", { id: "notice", role: "status" });
  function draw() {
    const down = state.outage;
    document.body.classList.toggle("offline", Boolean(down));
    outage.hidden = !down;
    if (down) setText(outage, `Disconnected. Figures are out of date, and resting orders can still trade. Reconnecting. (${down.cause})`);
    const why = stops(listed("standing")[0] ?? {});
    stopped.hidden = !why;
    if (why) setText(stopped, `${state.firm}: ${why}. The operator can reinstate the firm.`);
    setText(link, down ? `Down ${countdown(Date.now() - down.since)}` : state.live ? "Live" : "Connecting");
    setText(time, `${clock(now())} UTC`);
    setText(notice, `${clock(state.notice.time)} ${state.notice.text}`);
    notice.className = state.notice.tone ?? "";
  }
  return { link, time, outage, stopped, notice, draw };
}

export function showShell() {
  const own = state.me.participants ?? [];
  const views = [
    ...(state.me.role === "operator" ? operatorViews : []),
    ...(own.length > 0 ? [desk, blotter, inbox, risk] : []),
  ];
  const screens = views.map((view) => view.build());
  const tabs = views.map((view, i) =>
    el("button", { type: "button", id: `tab-${view.name.toLowerCase()}`, onclick: () => open(i) }, i < 9 && el("kbd", {}, i + 1), view.name, el("span", { class: "count" })));
  const status = statusLines();
  const main = el("main");
  let current;

  function open(place) {
    if (!views[place]) return;
    current = screens[place];
    sessionStorage.setItem("view", views[place].name);
    tabs.forEach((tab, i) => (i === place ? tab.setAttribute("aria-current", "page") : tab.removeAttribute("aria-current")));
    main.replaceChildren(current.element);
    want(["markets", "securities", ...(own.length > 0 ? ["standing"] : []), ...views.filter((view, i) => i === place || view.waiting).flatMap((view) => view.needs)]);
    current.draw(); // at once, so that the next key finds the view's fields filled
    changed();
  }

  document.addEventListener("draw", () => {
    status.draw();
    views.forEach((view, i) => setText(tabs[i].lastChild, String(view.waiting?.() || "")));
    current?.draw();
  });
  document.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog[open]")) return;
    if (event.key === "Escape") return event.target.blur();
    if (event.target.matches("input, select, textarea")) return;
    if (/^[1-9]$/.test(event.key)) open(event.key - 1);
    else if (event.key === "?") showKeys(views);
    else if (current?.press?.(event.key)) event.preventDefault();
  };

  const top = el("header", { class: "top" }, el("h1", {}, "Tenor"), el("nav", {}, tabs), status.link, status.time, firmChoice(own),
    el("span", { id: "user" }, state.me.user === state.me.role ? state.me.user : `${state.me.user} (${words(state.me.role)})`), button("Keys", () => showKeys(views)), button("Log out", logOut));
  document.body.replaceChildren(top, status.outage, status.stopped, main, status.notice);
  watch(top.querySelector("[name=firm]")?.value ?? own[0]);
  open(Math.max(0, views.findIndex((view) => view.name === sessionStorage.getItem("view"))));
  setInterval(changed, 500); // for the clock and the countdowns
}
