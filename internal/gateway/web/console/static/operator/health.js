// This node, its cluster, and how long commands take.
import { chart, logarithmic } from "../core/chart.js";
import { el, facts, panel, toned } from "../core/dom.js";
import { clock, count, countdown } from "../core/format.js";
import { gauge } from "../core/gauge.js";
import { state } from "../core/state.js";
import { number, table, text } from "../core/table.js";

const milliseconds = (microseconds) => (microseconds === undefined ? "–" : (microseconds / 1000).toFixed(2));
const percentiles = (of) => of && `${[of.p50_us, of.p99_us, of.p999_us].map(milliseconds).join(" / ")} ms`;

function ruleFacts(rules) {
  return [
    ["Rule version", rules.version],
    ["Upgrade", rules.available && toned("warn", `Version ${rules.available} is available: send upgrade_rules`)],
    ["Upgrade held back", rules.held_back && toned("warn", rules.held_back)],
  ];
}

function nodeFacts(status, latency) {
  const ring = status.ring_depth_bytes ?? "0";
  return [
    ["Role", status.role], ["Last command", count(status.seq)], ["Up for", countdown(1000 * (status.uptime_seconds ?? 0))],
    ["Input ring", gauge(ring / status.ring_capacity_bytes, `${count(ring)} of ${count(status.ring_capacity_bytes)} bytes`)],
    ...ruleFacts(status.rules),
    ["Raft term", status.cluster?.term], ["Committed", count(status.cluster?.committed)], ["Applied", count(status.cluster?.applied)],
    ["Commands timed", count(latency.total?.count)],
    ["Latency, p50 / p99 / p99.9", percentiles(latency.total)], ["Journal sync, p50 / p99 / p99.9", percentiles(latency.sync)],
  ];
}

function members({ cluster, rules }) {
  return (cluster?.membership?.members ?? []).map((member) => (
    { ...cluster.progress?.[member.id], ...member, leads: member.id === cluster.leader, supports: rules.members?.[member.id] }));
}

function build() {
  const node = el("dl");
  const latencies = chart("Latency by second", "No command has been timed yet.", logarithmic);
  const nodes = table({
    key: (member) => member.id, empty: "This venue is one node, with no replicas.",
    columns: [
      number("Node", (m) => m.id), text("Address", (m) => m.address), text("Role", (m) => m.role),
      text("State", (m) => (m.leads ? toned("good", "leader") : m.active ? toned("good", "following") : toned("bad", "silent"))),
      number("Entries behind", (m) => count(m.entries_behind ?? "0")), number("Applied", (m) => count(m.applied)),
      number("Digest agreed to", (m) => count(m.digest_agreed_to)), number("Supports rules", (m) => (m.supports > 0 ? m.supports : "–")),
    ],
  });

  function draw() {
    const { status, latency } = state.lists;
    if (!status || !latency) return;
    facts(node, nodeFacts(status, latency));
    nodes.show(members(status));
    const seconds = latency.seconds ?? [];
    const line = (name, tone, field) => ({ name, tone, values: seconds.map((second) => (second[field] > 0 ? second[field] / 1000 : NaN)) });
    latencies.draw(seconds.map((second) => clock(second.time)), [line("p99.9", "bad", "p999_us"), line("p99", "warn", "p99_us"), line("p50", "bid", "p50_us")]);
  }

  const element = el("div", { class: "view health" },
    el("div", { class: "pair" }, panel("node", "This node", node), panel("cluster", "Cluster", nodes.element)),
    panel("latency", "Latency in milliseconds, by second", latencies.element));
  return { element, draw };
}

export const health = { name: "Health", needs: ["status", "latency"], build };
