// What is under the pointer: a marker before a line, and a line before an area.
import { number } from "./text.js";

const SPOT_REACH = 7; // pixels beyond a marker's edge
const LINE_REACH = 6;

function toSegment([x, y], a, b) {
  const [u, v] = [b[0] - a[0], b[1] - a[1]];
  const t = Math.max(0, Math.min(1, ((x - a[0]) * u + (y - a[1]) * v) / (u * u + v * v || 1)));
  return Math.hypot(a[0] + t * u - x, a[1] + t * v - y);
}

export function contains(polygon, [x, y]) {
  let inside = false;
  polygon.forEach((b, i) => {
    const a = polygon.at(i - 1);
    if (a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1]))
      inside = !inside;
  });
  return inside;
}

function nearest(items, distanceOf, reach) {
  let [best, least] = [null, reach];
  for (const item of items) {
    const distance = distanceOf(item);
    if (distance <= least) [best, least] = [item, distance];
  }
  return best;
}

/** The sketch at a pixel, with the spot or the text of the area that was met; or null. */
export function hit(sketches, at) {
  const away = (spot) => Math.hypot(spot.at[0] - at[0], spot.at[1] - at[1]);
  const spots = sketches.flatMap((sketch) =>
    sketch.spots
      .filter((spot) => !spot.onLine && away(spot) <= SPOT_REACH + spot.radius)
      .map((spot) => ({ sketch, spot })),
  );
  if (spots.length) return nearest(spots, ({ spot }) => away(spot), Infinity);

  const named = sketches.filter(({ mark }) => mark.name || mark.label || mark.hover || mark.names);
  const toLines = ({ lines }) => {
    let least = Infinity;
    for (const line of lines) {
      for (let i = 1; i < line.length; i++)
        least = Math.min(least, toSegment(at, line[i - 1], line[i]));
    }
    return least;
  };
  const sketch = nearest(named, toLines, LINE_REACH);
  if (sketch)
    return {
      sketch,
      spot: nearest(
        sketch.spots.filter((spot) => spot.onLine),
        away,
        Infinity,
      ),
    };

  for (const sketch of named.reverse()) {
    const area = sketch.areas.find((polygon) => contains(polygon, at));
    if (area) return { sketch, text: area.text };
  }
  return null;
}

export function coordinates(axes, values) {
  return axes.map((axis, i) => `${axis.title || "xyz"[i]} = ${number(values[i], 6)}`).join(",  ");
}

/** The lines of the tooltip for a hit. */
export function meaning({ sketch: { mark }, spot, text }, axes) {
  const lines = [mark.name || mark.label, spot?.text ?? text];
  if (spot?.values && !mark.hover) lines.push(coordinates(axes, spot.values));
  if (spot?.step !== undefined)
    lines.push(`Step ${spot.step}${spot.current ? "" : ": click to go there"}`);
  return [...new Set(lines.filter(Boolean))];
}

/** The lines of the tooltip for the cell of a heatmap at a point, if it has one there. */
export function cellMeaning(mark, point, axes) {
  const [i, j] = [mark.x, mark.y].map((centres, axis) => {
    const best = nearest(centres.keys(), (k) => Math.abs(centres[k] - point[axis]), Infinity);
    const pitch = Math.abs(centres[best] - (centres[best + 1] ?? centres[best - 1]));
    const atEdge = best === 0 || best === centres.length - 1;
    return atEdge && Math.abs(centres[best] - point[axis]) > pitch / 2 ? NaN : best;
  });
  const value = mark.z[j * mark.x.length + i];
  if (!Number.isFinite(value)) return [];
  const lines = [mark.name, `${mark.scale_title || "value"}: ${number(value)}`];
  return [...lines, coordinates(axes, [mark.x[i], mark.y[j]])].filter(Boolean);
}
