// Plotly under a plane: it is told of each new frame, and tells of the user's pans and zooms.
import { CONFIG, axisLayout, baseLayout, heatmapTrace } from "./axes.js";
import { watcher } from "./dom.js";
import { Ruler } from "./ruler.js";

const NAMES = ["xaxis", "yaxis"];

export class Grid {
  /** `onmove` is given the new ranges, or null when a drag has ended where it was. */
  constructor(plot, onmove) {
    Object.assign(this, { plot, onmove, dragged: false });
    this.changed = { input: watcher(), data: watcher(), layout: watcher(), ranges: watcher() };
  }

  draw(plotly, panel, frame, heatmaps, size, look) {
    if (this.dragged || !this.changed.input(plotly, frame, ...heatmaps)) return;
    this.frame = frame;
    this.rulers = panel.axes.map((axis, i) => new Ruler(axis, frame, i));
    const scales = this.rulers.flatMap(({ origin, power }) => [origin, power]);
    if (this.changed.data(...(heatmaps.length ? [look, ...scales, ...heatmaps] : []))) {
      this.data = heatmaps.map((mark) => heatmapTrace(mark, this.rulers, look));
    }
    if (!plotly) return;
    const layout = this.layout(panel, size, look);
    const ranges = Object.fromEntries(NAMES.map((name) => [`${name}.range`, layout[name].range]));
    const moved = this.changed.ranges(JSON.stringify(ranges));
    const rest = JSON.stringify(layout, (key, value) => (key === "range" ? null : value));
    const first = !this.plot.layout;
    // Plotly has a short cut for a change of ranges alone, which the follow zoom makes each step.
    if (this.changed.layout(rest, this.data)) plotly.react(this.plot, this.data, layout, CONFIG);
    else if (moved) plotly.relayout(this.plot, ranges);
    if (!first) return;
    this.plot.on("plotly_relayouting", (update) => this.heard(update, true));
    this.plot.on(
      "plotly_relayout",
      (update) => "xaxis.range" in update || this.heard(update, false),
    );
  }

  layout(panel, [width, height], look) {
    const { rect, map } = this.frame;
    const bars = panel.marks
      .find((mark) => mark.kind === "Bars")
      ?.names.map((name, j) => [j, name]);
    const [xaxis, yaxis] = panel.axes.map((axis, i) => {
      const ticks = map ? null : (axis.ticks ?? (i ? null : bars));
      const length = i ? rect.height : rect.width;
      const setting = { ruler: this.rulers[i], upright: i > 0, length };
      return {
        ...axisLayout(setting, ticks, look),
        tickangle: 0,
        ticklabelstandoff: 3,
        showgrid: i > 0 || !bars,
      };
    });
    const [r, b] = [width - rect.x - rect.width, height - rect.y - rect.height];
    const margin = { l: rect.x, t: rect.y, r, b, autoexpand: false };
    return { ...baseLayout(width, height, look), xaxis, yaxis, margin, dragmode: "pan" };
  }

  heard(update, unfinished) {
    this.dragged = unfinished;
    this.changed.ranges();
    const ranges = NAMES.map((name, i) =>
      [0, 1].map((end) => this.rulers[i].value(update[`${name}.range[${end}]`])),
    );
    const told = ranges.map((range) => range.every(Number.isFinite));
    this.onmove(
      told.includes(true)
        ? ranges.map((range, i) => (told[i] ? range : this.frame.ranges[i]))
        : null,
    );
  }
}
