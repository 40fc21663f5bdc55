// Saves what is on screen as SVG or PNG.
import { assign, el, svg } from "./dom.js";

const PNG_SCALE = 3; // sharp on a slide or in print
const PADDING = 12;

async function pictureParts({ plot, drawing, player }, [width, height]) {
  const url = await player.plotly.toImage(plot, { format: "svg", width, height });
  const axes = new DOMParser().parseFromString(
    decodeURIComponent(url.slice(url.indexOf(",") + 1)),
    "image/svg+xml",
  );
  return [axes.documentElement, assign(drawing.root.cloneNode(true), { width, height })];
}

function sheetParts({ root }, look) {
  const origin = root.getBoundingClientRect();
  return [...root.querySelectorAll("th, td")].flatMap((cell) => {
    const { left, top, width, height } = cell.getBoundingClientRect();
    const [x, y] = [left - origin.left, top - origin.top];
    const lit =
      cell.matches(".ipm-lit") &&
      svg("rect", { x, y, width, height, fill: look.colour("iterate"), opacity: 0.2 });
    const place = {
      x: x + width - 10,
      y: y + height / 2 + look.labelSize / 3,
      "text-anchor": "end",
    };
    return [
      lit,
      svg("text", { ...place, "font-weight": cell.matches("th") && 600 }, cell.textContent),
    ];
  });
}

async function compose(player, slots) {
  const { look } = player;
  const boxes = slots.map((slot) => slot.root.getBoundingClientRect());
  const [left, top] = ["left", "top"].map(
    (side) => Math.min(...boxes.map((box) => box[side])) - PADDING,
  );
  const width = Math.ceil(Math.max(...boxes.map((box) => box.right)) + PADDING - left);
  const height = Math.ceil(Math.max(...boxes.map((box) => box.bottom)) + PADDING - top);
  const type = {
    "font-family": look.family,
    "font-size": look.labelSize,
    fill: look.colour("ink"),
  };
  const picture = svg("svg", { width, height, viewBox: `0 0 ${width} ${height}`, ...type });
  picture.append(svg("rect", { width, height, fill: look.colour("page") }));
  for (const { view, body, size } of slots) {
    const box = body.getBoundingClientRect();
    const caption = svg(
      "tspan",
      { dx: 8, "font-weight": 400, fill: look.colour("muted") },
      view.panel.caption,
    );
    const title = svg(
      "text",
      { x: 8, y: -0.7 * look.labelSize, "font-weight": 600 },
      view.panel.title,
      caption,
    );
    const parts = view.plot ? await pictureParts(view, size) : sheetParts(view, look);
    picture.append(
      svg("g", { transform: `translate(${box.left - left} ${box.top - top})` }, title, parts),
    );
  }
  return new Blob([new XMLSerializer().serializeToString(picture)], { type: "image/svg+xml" });
}

async function rasterised(drawing) {
  const image = el("img", { src: URL.createObjectURL(drawing) });
  await image.decode();
  const canvas = el("canvas", {
    width: PNG_SCALE * image.naturalWidth,
    height: PNG_SCALE * image.naturalHeight,
  });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

export async function save(player, format, all) {
  const slots = player.stage.shown
    .filter((slot) => !slot.root.hasAttribute("data-covered"))
    .slice(0, all ? Infinity : 1);
  if (!slots.length) return;
  const stem =
    player.scene.title
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.slice(0, 8)
      .join("-") ?? "ipmviz";
  const download = `${stem}-step-${player.state.step}.${format}`;
  const drawing = await compose(player, slots);
  const href = URL.createObjectURL(format === "png" ? await rasterised(drawing) : drawing);
  el("a", { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
