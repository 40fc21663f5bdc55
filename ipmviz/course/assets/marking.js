// Compares typed numbers with the solver's, and chooses the hint that fits.

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const NEAR = 5; // times the tolerance: an answer this close has only been rounded too early

/** A decimal or a fraction; NaN for anything else. A comma is not guessed at. */
export function numberOf(text) {
  const parts = text
    .replace(/[−–]/g, "-")
    .replace(/\s*[×x*]\s*10\^/, "e")
    .split("/")
    .map((part) => part.trim().replace(/^([+-])\s+/, "$1"));
  if (parts.length > 2 || !parts.every((part) => DECIMAL.test(part))) return NaN;
  return parts[0] / (parts[1] ?? 1);
}

function matches(given, { value, within }, slack = 1) {
  return given.map((x, j) => Math.abs(x - value[j]) <= slack * within[j]);
}

/** { right, words, fields }, where `fields` says which entries are right. */
export function marked(texts, marking) {
  const given = texts.map(numberOf);
  const readable = given.map(Number.isFinite);
  if (readable.includes(false)) {
    const words = "<p>Give a number in each box, such as −0.25, 3/4 or 1e-3.</p>";
    return { unread: true, words, fields: readable };
  }
  const fields = matches(given, marking);
  if (fields.every(Boolean)) return { right: true, words: marking.words, fields };
  const known = marking.mistakes.find((mistake) => matches(given, mistake).every(Boolean));
  return { words: known?.words ?? diagnosis(given, marking, fields), fields };
}

function diagnosis(given, marking, fields) {
  const explains = (others) => others.every((fits, j) => fits || fields[j]);
  const negated = given.map((x) => -x);
  if (explains(matches(negated, marking)))
    return `<p>The size is right, but a sign is wrong.</p>${marking.hint}`;
  if (explains(matches(given, marking, NEAR)))
    return "<p>Very close. Carry more digits through the working, and round only at the end.</p>";
  const right = marking.labels.filter((_, j) => fields[j]);
  return (right.length ? `<p>You have ${right.join(" and ")} right.</p>` : "") + marking.hint;
}
