// The table of iterates. Only the rows in sight exist.
import { assign, clamp, el, watcher } from "./dom.js";
import { number, textWidth } from "./text.js";

const ROW_HEIGHT = 26; // pixels
const SPARE_ROWS = 4; // beyond each edge, so that scrolling shows no gap
const SAMPLED_ROWS = 60; // measured to choose a column's width

function cellText({ values }, step) {
  const value = values[step] ?? "";
  return typeof value === "string" ? value : number(value, 6);
}

export class Table {
  constructor(player) {
    const onclick = (event) => {
      const step = event.target.closest("[data-row]")?.dataset.row;
      if (step) player.goTo(Number(step));
    };
    this.head = el("tr");
    this.body = el("tbody", { onclick });
    this.table = el("table", {}, el("thead", {}, this.head), this.body);
    const attributes = { class: "ipm-table", tabindex: 0, role: "group", "aria-label": "Iterates" };
    this.root = el("div", { ...attributes, onscroll: () => this.fill() }, this.table);
    this.changed = { columns: watcher(), rows: watcher() };
    new ResizeObserver(() => this.columns && this.fill()).observe(this.root);
  }

  update(columns, count, step, look) {
    Object.assign(this, { count, step, rowHeight: Math.round(ROW_HEIGHT * look.zoom) });
    if (this.changed.columns(columns, look)) this.layOut(columns, look);
    assign(this.table, { "aria-rowcount": count + 1 });
    this.fill();
    const { root, rowHeight } = this;
    root.scrollTop = clamp(
      root.scrollTop,
      (step + 3) * rowHeight - root.clientHeight,
      (step - 1) * rowHeight,
    );
    this.fill();
  }

  layOut(columns, look) {
    const steps = Float64Array.from(
      { length: Math.max(...columns.map(({ values }) => values.length)) },
      (_, k) => k,
    );
    const counts = ({ values }) => steps.every((k) => String(values[k]) === String(k));
    this.columns = counts(columns[0])
      ? columns
      : [{ title: "k", help: "The step", values: steps }, ...columns];
    const sample = steps.filter(
      (k) => k % Math.ceil(steps.length / SAMPLED_ROWS) === 0 || k === steps.length - 1,
    );
    const widths = this.columns.map((column) => {
      const texts = [column.title, ...Array.from(sample, (k) => cellText(column, k))];
      return (
        Math.min(
          240,
          Math.max(...texts.map((text) => textWidth(text, look.labelFont))) / look.zoom + 24,
        ) * look.zoom
      );
    });
    const header = ({ title, help }, i) =>
      el("th", { scope: "col", "data-help": help || null, style: `width: ${widths[i]}px` }, title);
    this.head.replaceChildren(...this.columns.map(header));
    this.table.style.cssText = `width: ${widths.reduce((a, b) => a + b)}px; --row: ${this.rowHeight}px`;
  }

  fill() {
    const { root, rowHeight, count } = this;
    const first = clamp(Math.floor(root.scrollTop / rowHeight) - SPARE_ROWS, 0, count - 1);
    const end = Math.min(count, first + Math.ceil(root.clientHeight / rowHeight) + 2 * SPARE_ROWS);
    if (this.changed.rows(this.columns, rowHeight, first, end, count)) {
      const kept = new Map(this.built === this.columns ? this.rows : []);
      const row = (k) =>
        el(
          "tr",
          { "data-row": k, "aria-rowindex": k + 2 },
          this.columns.map((column) => el("td", {}, cellText(column, k))),
        );
      this.rows = Array.from({ length: end - first }, (_, i) => [
        first + i,
        kept.get(first + i) ?? row(first + i),
      ]);
      this.built = this.columns;
      const gap = (rows) =>
        el("tr", { "aria-hidden": "true", style: `height: ${rows * rowHeight}px` });
      this.body.replaceChildren(gap(first), ...this.rows.map(([, node]) => node), gap(count - end));
    }
    for (const [k, node] of this.rows) assign(node, { "aria-current": k === this.step && "step" });
  }
}
