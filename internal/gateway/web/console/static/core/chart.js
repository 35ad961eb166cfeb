// A line chart, drawn at its box's own size so that its text is never stretched.
import { svg } from "./dom.js";

const margin = { left: 52, right: 30, top: 22, bottom: 20 };

// roundTicks gives about four round values that cover the range.
function roundTicks(low, high) {
  const span = high - low || Math.abs(high) / 100 || 1;
  const power = 10 ** Math.floor(Math.log10(span / 4));
  const step = power * [1, 2, 5, 10].find((times) => times * power >= span / 4 - 1e-12);
  const first = Math.floor(low / step);
  const length = Math.max(2, Math.ceil(high / step) - first + 1);
  return Array.from({ length }, (_, i) => ((first + i) * step).toFixed(Math.max(0, -Math.floor(Math.log10(step)))));
}

function powersOfTen(low, high) {
  const first = Math.floor(Math.log10(low));
  const length = Math.max(2, Math.ceil(Math.log10(high)) - first + 1);
  return Array.from({ length }, (_, i) => (10 ** (first + i)).toFixed(Math.max(0, -first - i)));
}

const linear = { ticks: roundTicks, place: Number };

// logarithmic keeps one spike from flattening the rest. Its values must be above zero.
export const logarithmic = { ticks: powersOfTen, place: Math.log10 };

// draw takes a label for each place along the bottom, and series of { name, tone, values } with a value or a gap for each.
export function chart(title, empty, scale = linear) {
  const element = svg("svg", { class: "chart", role: "img", "aria-label": title });

  function draw(labels, series) {
    const values = series.flatMap((line) => line.values).filter(Number.isFinite);
    if (values.length === 0) return element.replaceChildren(svg("text", { x: 8, y: 20 }, empty));
    const { width, height } = element.getBoundingClientRect();
    const across = width - margin.left - margin.right;
    const ticks = scale.ticks(Math.min(...values), Math.max(...values));
    const x = (i) => margin.left + across * (labels.length > 1 ? i / (labels.length - 1) : 0.5);
    const [bottom, top] = [scale.place(ticks[0]), scale.place(ticks.at(-1))];
    const y = (value) => height - margin.bottom - ((height - margin.top - margin.bottom) * (scale.place(value) - bottom)) / (top - bottom);
    const every = Math.ceil(labels.length / Math.max(1, Math.floor(across / 42)) * (labels[0].length > 6 ? 2 : 1));
    element.replaceChildren(
      ...ticks.flatMap((tick) => [
        svg("line", { class: "grid", x1: margin.left, x2: width - margin.right, y1: y(tick), y2: y(tick) }),
        svg("text", { x: margin.left - 8, y: y(tick) + 3, "text-anchor": "end" }, tick)]),
      ...labels.flatMap((label, i) => (i % every ? [] : svg("text", { x: x(i), y: height - 5, "text-anchor": "middle" }, label))),
      ...series.map((line, place) => {
        const points = line.values.flatMap((value, i) => (Number.isFinite(value) ? [[x(i), y(value)]] : []));
        return svg("g", { class: line.tone },
          svg("text", { class: "key", x: margin.left + 64 * place, y: 13 }, `● ${line.name}`),
          svg("polyline", { points: points.join(" ") }),
          points.length <= 20 && points.map(([cx, cy]) => svg("circle", { cx, cy, r: 2.5 })));
      }));
  }

  return { element, draw };
}
