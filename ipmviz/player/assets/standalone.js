// Starts the players of a plain web page.
import { fromBase64, unpack } from "./payload.js";
import { Player } from "./player.js";

function mount(holder) {
  const payload = unpack(fromBase64(holder.querySelector("script").textContent));
  const player = new Player(holder);
  const dark = matchMedia("(prefers-color-scheme: dark)");
  dark.addEventListener("change", () => player.setTheme(dark.matches));
  player.setTheme(dark.matches);
  player.load(payload);
  if (window.Plotly) player.setPlotly(window.Plotly);
  else player.fail("plotly.min.js did not load, so there are no axes.");
  // In a frame, as in a notebook, the focus belongs to the page around it.
  if (payload.options.focus && window.self === window.top) player.focus();
}

export function mountAll() {
  for (const holder of document.querySelectorAll("[data-ipmviz-scene]")) {
    if (!holder.querySelector("[data-ipmviz-player]")) mount(holder);
  }
}
