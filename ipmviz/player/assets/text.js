// Numbers and words, as they are shown.

const RAISED = Object.fromEntries([..."-0123456789"].map((c, i) => [c, "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"[i]]));

export function number(value, digits = 4) {
  if (Number.isNaN(value)) return "–";
  const [sign, size] = [value < 0 ? "−" : "", Math.abs(value)];
  if (size === Infinity) return `${sign}∞`;
  if (Number.isInteger(size) && size < 1e6) return sign + size;
  if (size >= 1e-3 && size < 1e6) return sign + Number(size.toPrecision(digits));
  const [mantissa, power] = size.toExponential(digits - 1).split("e");
  return `${sign}${Number(mantissa)}×${powerOfTen(Number(power))}`;
}

export function powerOfTen(power) {
  return `10${[...String(power)].map((c) => RAISED[c]).join("")}`;
}

/** Two numbers, with digits enough to tell them apart, unless only rounding does:
 * "0.25 ≥ 0.25 fails" would puzzle. */
export function apart(a, b) {
  const digits = [4, 5, 6, 7, 8].find((count) => number(a, count) !== number(b, count)) ?? 4;
  return [number(a, digits), number(b, digits)];
}

/** Plotly reads a few HTML tags in its labels. */
export function forPlotly(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

const ruler = document.createElement("canvas").getContext("2d");
const widths = new Map();
const WIDTHS_KEPT = 5000;
// A web font that arrives late changes every width.
document.fonts.addEventListener("loadingdone", () => widths.clear());

export function textWidth(text, font) {
  const key = `${font}|${text}`;
  if (!widths.has(key)) {
    if (widths.size > WIDTHS_KEPT) widths.clear();
    ruler.font = font;
    widths.set(key, ruler.measureText(text).width);
  }
  return widths.get(key);
}

export function shortened(text, font, room) {
  const width = textWidth(text, font);
  if (width <= room) return text;
  const letters = [...text];
  return `${letters.slice(0, Math.max(1, (letters.length * room) / width - 1)).join("")}…`;
}
