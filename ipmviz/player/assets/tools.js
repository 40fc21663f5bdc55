// Tools that take points from the picture: a new wall, a new polygon, a pick.
import { clamp, svg } from "./dom.js";
import { ARROWS } from "./keys.js";
import { trace } from "./sketch.js";
import { centreOf } from "./vectors.js";

export const TOOLS = {
  add: {
    icon: "wall",
    label: "Add a wall",
    help: "Add a constraint by drawing its line",
    hint: "Drag a line, or click two points. Esc cancels.",
    needs: "reshape",
  },
  polygon: {
    icon: "polygon",
    label: "Polygon",
    help: "Draw a new region, corner by corner",
    hint: "Click the corners, then the first again. Esc cancels.",
    needs: "reshape",
  },
  pick: {
    icon: "pick",
    label: "Pick",
    help: "Pick a point with the keyboard; a click works at any time",
    hint: "Arrow keys move the cursor, Enter picks. Esc ends.",
    needs: "pick",
  },
};
const SAME_POINT = 12; // pixels
const KEY_STEP = 10; // pixels; five times as far with Shift

const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** A sheet over the picture that collects points, from a pointer or from arrow keys and Enter. */
export class Tool {
  constructor(editor, name) {
    Object.assign(this, { editor, name, points: [], cursor: null });
    const { plane } = editor;
    this.root = svg("rect", {
      class: "ipm-surface",
      tabindex: 0,
      role: "application",
      "aria-label": `${TOOLS[name].label}: arrow keys move the cursor, Enter places a point, Escape cancels`,
      onpointerdown: (event) => {
        event.stopPropagation();
        this.root.setPointerCapture(event.pointerId);
        this.cursor = plane.locate(event);
        if (name === "add" && !this.points.length) this.put();
      },
      onpointermove: (event) => this.aim(plane.locate(event)),
      onpointerup: (event) => {
        this.cursor = plane.locate(event);
        this.put();
      },
      onkeydown: (event) => this.key(event),
    });
  }

  get pixels() {
    return this.points.map((point) => this.editor.plane.frame.pixel(point));
  }

  key(event) {
    const { x, y, width, height } = this.editor.plane.frame.rect;
    const [u, v] = this.cursor ?? [x + width / 2, y + height / 2];
    const [right, up] = (ARROWS[event.key] ?? [0, 0]).map(
      (sign) => sign * KEY_STEP * (event.shiftKey ? 5 : 1),
    );
    if (!ARROWS[event.key] && !["Enter", " ", "Backspace"].includes(event.key)) return;
    event.stopPropagation();
    event.preventDefault();
    if (event.key === "Backspace") this.points.pop();
    this.aim([clamp(u + right, x, x + width), clamp(v - up, y, y + height)]);
    if (event.key === "Enter" || event.key === " ") this.put();
  }

  aim(cursor) {
    this.cursor = cursor;
    const { editor, pixels } = this;
    const shapes = [editor.crosshair(cursor), ...pixels.map((at) => editor.dot(at))];
    if (this.name === "add" && pixels.length && distance(pixels[0], cursor) > SAME_POINT) {
      shapes.unshift(...editor.wallGhost(...this.oriented(pixels[0], cursor)));
    }
    if (this.name === "polygon")
      shapes.unshift(svg("path", { class: "ipm-ghost-area", d: trace([...pixels, cursor], true) }));
    editor.preview(shapes, cursor, editor.readout(editor.snapped(cursor)));
  }

  /** The ends in the order that leaves the start, or else the region's middle, on the left. */
  oriented(a, b) {
    const { handles, plane } = this.editor;
    const corners = handles.walls.flatMap(({ ends }) => [
      [ends[0], ends[1]],
      [ends[2], ends[3]],
    ]);
    const kept = handles.start ?? (corners.length ? centreOf(corners) : null);
    const [x, y] = kept ? plane.frame.pixel(kept) : plane.drawing.focus;
    return (b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]) <= 0 ? [a, b] : [b, a];
  }

  put() {
    const { editor, cursor, pixels, name } = this;
    const repeats = (at) => !!at && distance(at, cursor) <= SAME_POINT;
    if (name === "pick") return editor.send({ kind: "pick", at: editor.snapped(cursor) });
    if (name === "add" && pixels.length && !repeats(pixels[0])) {
      return this.finish({
        kind: "add",
        ends: this.oriented(pixels[0], cursor).map((at) => editor.snapped(at)),
      });
    }
    const closing = repeats(pixels[0]) || repeats(pixels.at(-1));
    if (closing && pixels.length >= 3) return this.finish({ kind: "polygon", points: this.points });
    if (!closing) this.points.push(editor.snapped(cursor));
    this.aim(cursor);
  }

  finish(gesture) {
    this.editor.send(gesture);
    this.editor.plane.player.set({ tool: null });
  }
}
