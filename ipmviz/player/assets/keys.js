// The keyboard, and a presenter's clicker, which sends Page Up and Page Down.

export const KEYS = [
  ["← →", "Step back, step on (also Page Up, Page Down)"],
  ["Home  End", "First step, last step"],
  ["Space", "Play or pause"],
  ["F  S", "Follow zoom, scaled view"],
  ["+  −  0", "Zoom the large view in, out, back"],
  ["Shift + arrows", "Move or turn the large view"],
  ["P", "Present; Esc leaves"],
  ["H  R", "Hide the next step, reveal it"],
  ["Tab, arrows", "Reach a handle, move it; Delete removes a wall"],
  ["Drag, wheel", "Move or turn, zoom; a double click resets"],
  ["Click an iterate", "Go to its step"],
];

export const ARROWS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
const ZOOM_STEP = 1.5;
const NUDGE = 0.08;

function escape(player) {
  const { menu, tool, presenting, maximised } = player.state;
  if (menu) return () => player.set({ menu: null });
  if (tool) return () => player.set({ tool: null });
  if (presenting) return () => player.present(false);
  return maximised === null ? null : () => player.set({ maximised: null });
}

function action(player, event) {
  const { target, shiftKey } = event;
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const { state } = player;
  if (key === "Escape") return escape(player);
  if (event.altKey || target.matches(".ipm-number")) return null;
  if (event.ctrlKey || event.metaKey) {
    const kind = { z: shiftKey ? "redo" : "undo", y: "redo" }[key];
    return kind && player.editor && (() => player.editor.send({ kind }));
  }
  // Where a key has a job of its own, it keeps it.
  if (target.matches("select") && !["ArrowLeft", "ArrowRight", "PageUp", "PageDown"].includes(key))
    return null;
  if (target.matches("button, [type=checkbox]") && key === " ") return null;
  if (target.matches(".ipm-notes, .ipm-sheet") && (key === "ArrowUp" || key === "ArrowDown"))
    return null;
  const large = player.stage.shown[0]?.view;
  if (shiftKey && ARROWS[key]) return () => large?.nudge?.(ARROWS[key].map((sign) => sign * NUDGE));
  const move = (by) => () => player.goTo(state.step + by);
  const onward = target.matches(".ipm-scrubber") ? -1 : 1; // a slider grows upwards
  return {
    ArrowLeft: move(-1),
    ArrowRight: move(1),
    ArrowUp: move(-onward),
    ArrowDown: move(onward),
    PageUp: move(-1),
    PageDown: move(1),
    Home: () => player.goTo(0),
    End: () => player.goTo(Infinity),
    " ": () => player.transport.toggle(),
    f: () => player.set({ follow: !state.follow }),
    s: () => player.set({ scaled: !state.scaled }),
    p: () => player.present(!state.presenting),
    h: () => player.set({ guessing: !state.guessing }),
    r: () => player.reveal(),
    "+": () => large?.magnify?.(ZOOM_STEP),
    "=": () => large?.magnify?.(ZOOM_STEP),
    "-": () => large?.magnify?.(1 / ZOOM_STEP),
    0: () => large?.reset?.(),
    "?": () => player.set({ menu: "help" }),
  }[key];
}

export function onKey(player, event) {
  const act = player.scene && action(player, event);
  if (!act) return;
  // Streamlit has keys of its own, such as R to rerun.
  event.stopPropagation();
  event.preventDefault();
  player.tooltip.hide();
  act();
}
