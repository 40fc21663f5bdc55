// Colours, type and line weight: everything about a drawing that is not in the scene.

const PRESENTING = 1.6; // how much larger type and lines are for the back row

export class Look {
  constructor(palette, { page, family, presenting }) {
    this.palette = palette;
    this.roles = { ...palette.roles, ...(page && { page }) };
    this.family = family;
    this.zoom = presenting ? PRESENTING : 1;
    this.labelSize = 13 * this.zoom;
    this.tickSize = 11.5 * this.zoom;
    this.labelFont = `600 ${this.labelSize}px ${family}`;
    this.tickFont = `${this.tickSize}px ${family}`;
  }

  colour(role) {
    const [family, index] = role.split(":");
    const cycle = this.palette.cycles[family];
    return cycle ? cycle[index % cycle.length] : this.roles[role];
  }

  /** Hands the colours to the style sheet. */
  dress(root) {
    for (const role in this.roles) root.style.setProperty(`--ipm-${role}`, this.roles[role]);
  }
}

export function isDark(colour) {
  const pen = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
  pen.fillStyle = colour;
  pen.fillRect(0, 0, 1, 1);
  const [red, green, blue] = pen.getImageData(0, 0, 1, 1).data;
  return 0.299 * red + 0.587 * green + 0.114 * blue < 128;
}
