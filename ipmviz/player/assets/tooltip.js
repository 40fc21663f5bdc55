// One tooltip for the whole player. An element asks for it with data-help.
import { clamp, el } from "./dom.js";

const DELAY_MS = 300; // controls wait, so that passing over them shows nothing
const GAP = 14;

export class Tooltip {
  constructor(root) {
    this.host = root;
    this.root = el("div", { class: "ipm-tooltip", "aria-hidden": "true", hidden: true });
    root.addEventListener("pointerover", (event) => {
      const tapped = event.pointerType === "touch";
      if (!(tapped ? event.target.closest("button, label") : event.buttons))
        this.offer(event.target, event);
    });
    root.addEventListener(
      "focusin",
      (event) => event.target.matches(":focus-visible") && this.offer(event.target),
    );
    root.addEventListener("pointerout", (event) => event.pointerType === "touch" || this.hide());
    root.addEventListener(
      "pointerdown",
      (event) => event.pointerType === "touch" || this.hide(),
      true,
    );
    for (const type of ["focusout", "keydown"]) root.addEventListener(type, () => this.hide());
  }

  offer(target, event) {
    this.hide();
    const source = target.closest("[data-help]");
    if (!source?.dataset.help || source.getAttribute("aria-expanded") === "true") return;
    this.timer = setTimeout(() => {
      if (!source.isConnected) return;
      const box = source.getBoundingClientRect();
      const lines = source.dataset.help.split("\n");
      if (event && source instanceof SVGElement) this.showAt(event, lines);
      else if (source.closest(".ipm-menu")) this.show(lines, box.right, box.top - GAP);
      else this.show(lines, box.left - GAP, box.bottom - GAP / 2, box.top + GAP / 2);
    }, DELAY_MS);
  }

  showAt(event, lines, colour) {
    this.hide();
    if (lines.length) this.show(lines, event.clientX, event.clientY);
    this.root.style.borderLeftColor = colour ?? "";
  }

  /** Below and to the right of a point of the window, or above it where there is no room. */
  show(lines, x, below, above = below) {
    this.root.replaceChildren(...lines.map((line) => el("div", {}, line)));
    Object.assign(this.root.style, { left: 0, top: 0, borderLeftColor: "" });
    this.root.hidden = false;
    const host = this.host.getBoundingClientRect();
    const { offsetWidth: width, offsetHeight: height } = this.root;
    const top =
      below + GAP + height < Math.min(host.bottom, innerHeight)
        ? below + GAP
        : above - GAP - height;
    this.root.style.left = `${clamp(x + GAP - host.left, 0, host.width - width)}px`;
    this.root.style.top = `${Math.max(0, top - host.top)}px`;
  }

  hide() {
    clearTimeout(this.timer);
    this.root.hidden = true;
  }
}
