// Hidden edges. If the first layer of meshes bounds a convex body, what lies on its far side is
// drawn faintly: with every edge alike, the eye cannot tell a polytope's front from its back.
import { Frame } from "./frame.js";
import { part } from "./payload.js";
import { centreOf, cross, dot, minus, normalised } from "./vectors.js";

export const MOST_TRIANGLES = 1500; // more make a curved surface, which has no edges to hide
const ON_FACE = 2e-5; // of the box: single precision leaves a corner this far off its face
const SLIVER = 1e-5; // twice the area of a triangle too thin to give a trustworthy plane
const bodies = new WeakMap();

function bodyOf(panel) {
  const ranges = panel.axes.map((axis) => axis.range);
  const box = new Frame({ ranges, logs: panel.axes.map((axis) => axis.log) });
  const still = panel.marks.filter((mark) => mark.kind === "Mesh");
  const meshes = still.filter((mark) => mark.layer === still[0].layer);
  const count = meshes.reduce((sum, mark) => sum + mark.triangles.values.length / 3, 0);
  if (!count || count > MOST_TRIANGLES) return null;
  const triangles = meshes.flatMap(({ vertices, triangles }) => {
    const corner = (i) => Array.from(vertices.values.subarray(3 * i, 3 * i + 3));
    const indices = part(triangles, 3, 0);
    return Array.from({ length: indices.length / 3 }, (_, t) =>
      [0, 1, 2].map((j) => corner(indices[3 * t + j])),
    );
  });
  const points = triangles.flat().map((point) => box.unit(point));
  const faces = [];
  for (const corners of triangles) {
    const [a, b, c] = corners.map((point) => box.unit(point));
    const area = cross(minus(b, a), minus(c, a));
    if (!(Math.hypot(...area) > SLIVER) || faces.some((face) => [a, b, c].every(face.holds)))
      continue;
    const normal = normalised(area);
    const height = (point) => dot(normal, minus(point, a));
    const [above, below] = [1, -1].map((side) =>
      points.some((point) => side * height(point) > 100 * ON_FACE),
    );
    if (above === below) return null; // not convex, or flat
    faces.push({ corners, holds: (point) => Math.abs(height(point)) < ON_FACE });
  }
  return { box, faces, middle: centreOf(triangles.flat()) };
}

/** A test of whether a point, or the segment between two, lies on the body's far side; or null. */
export function farSide(panel, frame) {
  if (!bodies.has(panel)) bodies.set(panel, bodyOf(panel));
  const body = bodies.get(panel);
  if (!body) return null;
  const middle = frame.unit(body.middle);
  const turnedAway = body.faces.map(({ corners }) => {
    const [a, b, c] = corners.map((point) => frame.unit(point));
    const normal = cross(minus(b, a), minus(c, a));
    return dot(normal, minus(frame.eye, a)) * dot(normal, minus(middle, a)) > 0;
  });
  return (values, ...starts) => {
    const points = starts.map((at) => body.box.unit(values, at));
    const on = turnedAway.filter((_, i) => points.every(body.faces[i].holds));
    return on.length > 0 && on.every(Boolean);
  };
}
