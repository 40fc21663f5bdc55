// Ellipses, ellipsoids and meshes. All are see-through, so they need shading but no depth order.
import { MOST_TRIANGLES } from "./body.js";
import { finite, inView } from "./frame.js";
import { entry, part } from "./payload.js";
import { Batches, trace } from "./sketch.js";
import { centreOf, cross, dot, minus, normalised } from "./vectors.js";

const ARCS = 24; // an ellipse starts as this many chords
const SAG = 0.0003; // of the view's width: a chord this near its arc is not halved again
const MOST_POINTS = 2000; // rounding can make a curve look rough at every scale
const HALVINGS = 26; // enough for an ellipse 10¹² times as wide as the view

/** The closed curve angle -> point, in the unit box: fine where it is in view, coarse elsewhere. */
function sampled(curve) {
  const points = [];
  const refine = (from, a, to, b, depth) => {
    const angle = (from + to) / 2;
    const middle = curve(angle);
    const sag = Math.max(...middle.map((value, i) => Math.abs(value - (a[i] + b[i]) / 2)));
    const away = a.some(
      (_, i) => Math.min(a[i], b[i]) - 2 * sag > 1.1 || Math.max(a[i], b[i]) + 2 * sag < -0.1,
    );
    if (!(sag > SAG) || away || depth === HALVINGS || points.length > MOST_POINTS)
      return void points.push(b);
    refine(from, a, angle, middle, depth + 1);
    refine(angle, middle, to, b, depth + 1);
  };
  points.push(curve(0));
  for (let i = 0; i < ARCS; i++) {
    const [from, to] = [i, i + 1].map((j) => (2 * Math.PI * j) / ARCS);
    refine(from, points.at(-1), to, curve(to), 0);
  }
  return points;
}

export function ellipsoid(sketch, step) {
  const { mark, frame, style } = sketch;
  const { d } = frame;
  const [centre, axes] = [entry(mark.centres, d, step), entry(mark.axes, d * d, step)];
  if (!centre.length || !finite(centre) || !finite(axes)) return;
  const image = (ball) => {
    const offset = ball.map((_, i) => ball.reduce((sum, u, j) => sum + axes[i * d + j] * u, 0));
    return frame.unit(centre, 0, offset);
  };
  const rim = sampled(
    d === 2 ? (t) => image([Math.cos(t), Math.sin(t)]) : silhouette(frame, image),
  );
  sketch.areas.push(frame.polygon(rim));
  sketch.fill(trace(sketch.areas[0], true), style.fill);
  if (d === 3) equators(sketch, image);
  sketch.stroke(sketch.outline(rim));
  if (!style.fill) sketch.areas.pop();
  sketch.label({ along: sketch.lines });
}

const BASIS = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** The direction of the eye in the ball's own coordinates, and 1 / its distance (Cramer's rule). */
function eyeOfBall(frame, image) {
  const centre = image([0, 0, 0]);
  const [a, b, c] = BASIS.map((axis) => minus(image(axis), centre));
  const sight = minus(frame.eye, centre);
  const volume = dot(a, cross(b, c));
  const eye = [cross(b, c), cross(c, a), cross(a, b)].map(
    (face) => dot(face, sight) * (volume < 0 ? -1 : 1),
  );
  const length = Math.hypot(...eye);
  return length ? [normalised(eye), Math.min(Math.abs(volume) / length, 1)] : [BASIS[2], 0];
}

/** The circle along which the lines of sight touch the ball. */
function silhouette(frame, image) {
  const [towards, near] = eyeOfBall(frame, image);
  const u = normalised(cross(towards, BASIS[Math.abs(towards[0]) < 0.7 ? 0 : 1]));
  const [v, radius] = [cross(towards, u), Math.sqrt(1 - near * near)];
  return (t) =>
    image(towards.map((w, i) => near * w + radius * (Math.cos(t) * u[i] + Math.sin(t) * v[i])));
}

/** Three great circles, fainter on the far side, which make the outline read as a solid. */
function equators(sketch, image) {
  const [towards, near] = eyeOfBall(sketch.frame, image);
  const sides = new Batches();
  for (let axis = 0; axis < 3; axis++) {
    const ball = (t) => [0, 1, 2].map((i) => [0, Math.cos(t), Math.sin(t)][(i + axis) % 3]);
    const circle = Array.from({ length: 3 * ARCS + 1 }, (_, i) =>
      ball((2 * Math.PI * i) / (3 * ARCS)),
    );
    for (const front of [true, false]) {
      const units = circle.map((u) => (dot(u, towards) > near === front ? image(u) : [NaN]));
      for (const piece of sketch.frame.polylines(units)) sides.add(front, trace(piece));
    }
  }
  sides.forEach((d, front) => sketch.stroke(d, { width: 1, opacity: front ? 0.55 : 0.18 }));
}

const SHADES = 12;
const FLAT = 1e-5; // of the box
const LIGHT = normalised([0.35, 0.55, 0.76]);

export function mesh(sketch, index) {
  const { mark, frame, style } = sketch;
  const vertices = part(mark.vertices, 3, index);
  const units = frame.units(vertices);
  const corners = part(mark.triangles, 3, index);
  if (!units.length) return;
  const middle = centreOf(units);
  const shades = new Batches();
  for (let i = 0; i < corners.length; i += 3) {
    const [a, b, c] = [units[corners[i]], units[corners[i + 1]], units[corners[i + 2]]];
    const face = frame.polygon([a, b, c]);
    if (face.length < 3) continue;
    const normal = normalised(cross(minus(b, a), minus(c, a)));
    const facing = dot(normal, minus(frame.eye, a));
    const behind =
      mark.kind === "Mesh" &&
      corners.length < 3 * MOST_TRIANGLES &&
      frame.farSide?.(vertices, ...corners.subarray(i, i + 3).map((j) => 3 * j));
    // A flat mesh has no inside for its middle to be in.
    const depth = dot(normal, minus(a, middle));
    const front = !behind && (Math.abs(depth) < FLAT || facing * depth > 0);
    const shade = Math.round(SHADES * (1 - Math.abs(dot(normal, LIGHT))));
    // Triangles that wind alike and share a path have no seams between them.
    shades.add(front ? shade : -1 - shade, trace(facing > 0 ? face : face.reverse(), true));
    sketch.areas.push(face);
  }
  shades.forEach((d, key) => {
    const weight = key < 0 ? 0.35 + (0.4 * (-1 - key)) / SHADES : 0.55 + (0.9 * key) / SHADES;
    sketch.fill(d, Math.min(1, (style.fill || 0.2) * weight));
  });
  if (inView(middle)) sketch.label({ at: frame.screen(middle), gap: 0 });
}
