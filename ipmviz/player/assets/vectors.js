// Vectors in space.

export const minus = (a, b) => a.map((value, i) => value - b[i]);
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export function cross(a, b) {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function normalised(a) {
  const length = Math.hypot(...a) || 1;
  return a.map((value) => value / length);
}

export function centreOf(points) {
  return points[0].map((_, i) => points.reduce((sum, point) => sum + point[i], 0) / points.length);
}
