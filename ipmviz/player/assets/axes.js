// Plotly's part of a picture: the axes, and heatmaps.
import { span } from "./frame.js";
import { forPlotly, shortened, textWidth } from "./text.js";

export const CONFIG = {
  displayModeBar: false,
  scrollZoom: true,
  doubleClick: false,
  showTips: false,
  showAxisDragHandles: false,
  typesetMath: false,
};

/** As many of the named ticks as fit along `length` pixels. */
function namedTicks(ticks, { ruler, length, upright }, look) {
  const { range, log } = ruler;
  const lifted = (value) => (log ? Math.log10(value) : value);
  const seen = ticks.filter(
    ([value]) => (lifted(value) - range[0]) * (lifted(value) - range[1]) <= 0,
  );
  const room = Math.max(length / (seen.length || 1) - 6, 56 * look.zoom);
  const named = seen.map(([value, text]) => [
    value,
    upright ? text : shortened(text, look.tickFont, room),
  ]);
  const kept = [];
  let last = null;
  for (const [value, text] of named) {
    const at = (length * lifted(value)) / span(range);
    const size = upright ? 1.2 * look.tickSize : textWidth(text, look.tickFont) + 5;
    if (last && Math.abs(at - last.at) < (size + last.size) / 2) continue;
    kept.push([ruler.reading(value), forPlotly(text)]);
    last = { at, size };
  }
  return {
    tickmode: "array",
    tickvals: kept.map(([value]) => value),
    ticktext: kept.map(([, text]) => text),
  };
}

export function axisLayout(setting, ticks, look) {
  const { ruler, length, upright } = setting;
  const { range, log } = ruler;
  const nticks = Math.max(3, Math.round(length / ((upright ? 48 : 78) * look.zoom)) + 1);
  return {
    type: log ? "log" : "linear",
    range: range.map((value) => ruler.reading(value)),
    autorange: false,
    zeroline: false,
    ticks: "",
    gridcolor: look.colour("grid"),
    linecolor: look.colour("border"),
    showline: true,
    // Plotly enlarges the labels of a log axis by a quarter.
    tickfont: {
      size: look.tickSize / (log && !ticks ? 1.15 : 1),
      color: look.colour("muted"),
      family: look.family,
    },
    exponentformat: log ? "power" : "none",
    nticks,
    ...(log && span(range) > 1.5 && { dtick: Math.ceil(span(range) / nticks), tick0: 0 }),
    ...(ticks && namedTicks(ticks, setting, look)),
  };
}

export function baseLayout(width, height, look) {
  const clear = "rgba(0,0,0,0)";
  const font = { family: look.family, color: look.colour("muted"), size: look.tickSize };
  return {
    width,
    height,
    font,
    paper_bgcolor: clear,
    plot_bgcolor: clear,
    showlegend: false,
    hovermode: false,
  };
}

export function heatmapTrace(mark, rulers, look) {
  const colours = look.palette[mark.diverging ? "diverging" : "sequential"];
  const columns = mark.x.length;
  const row = (j) =>
    Array.from(mark.z.subarray(j * columns, (j + 1) * columns), (z) =>
      Number.isFinite(z) ? z : null,
    );
  return {
    type: "heatmap",
    x: Array.from(mark.x, (x) => rulers[0].reading(x)),
    y: Array.from(mark.y, (y) => rulers[1].reading(y)),
    z: Array.from(mark.y, (_, j) => row(j)),
    colorscale: colours.map((colour, i) => [i / (colours.length - 1), colour]),
    opacity: mark.style.opacity,
    hoverinfo: "skip",
    ...(mark.diverging && { zmid: 0 }),
    ...(mark.limits && { zauto: false, zmin: mark.limits[0], zmax: mark.limits[1] }),
    colorbar: {
      title: { text: forPlotly(mark.scale_title), side: "right" },
      thickness: 10 * look.zoom,
      outlinewidth: 0,
      exponentformat: "power",
      x: 1,
      ypad: 0,
    },
  };
}
