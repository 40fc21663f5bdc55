// What one mark comes to at one step, in pixels: paths to paint, and places for hover and labels.
import { inView } from "./frame.js";

const DASHES = { dash: [4, 3.2], dot: [0.1, 2.6] }; // in line widths

function ring(corners, turn, inner) {
  const count = inner ? 2 * corners : corners;
  return Array.from({ length: count }, (_, i) => {
    const [angle, radius] = [2 * Math.PI * (turn + i / count), inner && i % 2 ? inner : 1];
    return [1.3 * radius * Math.sin(angle), -1.3 * radius * Math.cos(angle)];
  });
}

function plus(turn) {
  const [c, s] = [Math.cos(turn), Math.sin(turn)];
  const arm = [
    [-0.3, -0.3],
    [-0.3, -1.15],
    [0.3, -1.15],
  ];
  const quarter = [
    ([x, y]) => [x, y],
    ([x, y]) => [-y, x],
    ([x, y]) => [-x, -y],
    ([x, y]) => [y, -x],
  ];
  return quarter.flatMap((spin) => arm.map(spin)).map(([x, y]) => [c * x - s * y, s * x + c * y]);
}

// Plotly's marker symbols, at radius 1. Any other is a circle.
const SYMBOLS = {
  square: ring(4, 1 / 8),
  diamond: ring(4, 0),
  "triangle-up": ring(3, 0),
  "triangle-right": ring(3, 1 / 4),
  "triangle-down": ring(3, 1 / 2),
  "triangle-left": ring(3, 3 / 4),
  pentagon: ring(5, 0),
  hexagon: ring(6, 0),
  octagon: ring(8, 1 / 16),
  star: ring(5, 0, 0.45),
  hexagram: ring(6, 0, 0.58),
  asterisk: ring(8, 0, 0.3),
  cross: plus(0),
  x: plus(Math.PI / 4),
  "line-ew": [
    [-1.3, -0.25],
    [1.3, -0.25],
    [1.3, 0.25],
    [-1.3, 0.25],
  ],
  "line-ns": [
    [-0.25, -1.3],
    [0.25, -1.3],
    [0.25, 1.3],
    [-0.25, 1.3],
  ],
};

function pair(point) {
  return `${Math.round(point[0] * 10) / 10} ${Math.round(point[1] * 10) / 10}`;
}

export function trace(points, closed = false) {
  return points.length ? `M${points.map(pair).join("L")}${closed ? "Z" : ""}` : "";
}

export function symbolPath(symbol, [x, y], radius) {
  const corners = SYMBOLS[symbol.replace(/-open|-dot|-thin/g, "")];
  if (corners)
    return trace(
      corners.map(([u, v]) => [x + radius * u, y + radius * v]),
      true,
    );
  const arc = `a${radius} ${radius} 0 1 0`;
  return `M${pair([x - radius, y])}${arc} ${2 * radius} 0${arc} ${-2 * radius} 0Z`;
}

export class Sketch {
  constructor(mark, frame, look) {
    Object.assign(this, { mark, frame, look, style: mark.style });
    this.colour = look.colour(mark.style.colour);
    this.radius = (mark.style.size * look.zoom) / 2;
    this.paths = []; // attributes of SVG paths
    this.lines = []; // polylines
    this.areas = []; // polygons
    this.spots = []; // { at, radius, text, values, step, solid }
    this.labels = []; // { text, colour, and either at and gap, or along }
  }

  colourOf(i) {
    return this.mark.colours?.[i] ? this.look.colour(this.mark.colours[i]) : this.colour;
  }

  stroke(
    d,
    { colour = this.colour, width = this.style.width, opacity, dash = this.style.dash } = {},
  ) {
    if (!d || !width) return;
    const weight = width * this.look.zoom;
    const dashes = DASHES[dash]?.map((length) => (length * Math.max(weight, 1.4)).toFixed(1));
    this.paths.push({ d, stroke: colour, weight, dashes: dashes?.join(" "), opacity });
  }

  fill(d, opacity, colour = this.colour) {
    if (d && opacity) this.paths.push({ d, fill: colour, opacity });
  }

  /** Markers of one colour, rimmed with the page's so that they stand off the lines beneath. */
  markers(d, colour) {
    if (!d) return;
    const [page, { zoom }] = [this.look.colour("page"), this.look];
    if (this.style.symbol.includes("-open"))
      this.paths.push({ d, stroke: colour, weight: 1.7 * zoom });
    else this.paths.push({ d, fill: colour, stroke: page, weight: 2 * zoom, rim: true });
  }

  /** Strokes a polyline given in the unit box, and gives back its visible pieces. */
  outline(units) {
    const pieces = this.frame.polylines(units);
    for (const piece of pieces) this.lines.push(piece);
    return pieces.map((piece) => trace(piece)).join("");
  }

  /** The pixel of a point of the unit box, or null if it is out of view. */
  seen(u) {
    return inView(u) ? this.frame.screen(u) : null;
  }

  label(where, text = this.mark.label, colour = this.colour) {
    if (text) this.labels.push({ text, colour, ...where });
  }
}

/** Collects path data by key, so that a thousand dots of one colour are one element. */
export class Batches extends Map {
  add(key, d) {
    this.set(key, (this.get(key) ?? "") + d);
  }
}
