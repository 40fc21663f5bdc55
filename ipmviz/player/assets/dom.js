// Building elements. Strings only ever become text nodes or attribute values, never markup.

const SVG = "http://www.w3.org/2000/svg";

/** Sets what differs; null, undefined and false remove an attribute; `onx` adds a listener. */
export function assign(node, attributes) {
  for (const name in attributes) {
    const value = attributes[name];
    if (typeof value === "function") node.addEventListener(name.slice(2), value);
    else if (value === null || value === undefined || value === false) node.removeAttribute(name);
    else {
      const text = value === true ? "" : String(value);
      if (node.getAttribute(name) !== text) node.setAttribute(name, text);
    }
  }
  return node;
}

function filled(node, attributes, children) {
  node.append(...children.flat().filter((child) => child || child === 0));
  return assign(node, attributes);
}

export function el(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS(SVG, tag), attributes, children);
}

export function write(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** Gives `parent` one SVG child for each item, reusing those that it has. */
export function reconcile(parent, tag, items, update) {
  while (parent.childNodes.length > items.length) parent.lastChild.remove();
  items.forEach((item, i) => update(parent.childNodes[i] ?? parent.appendChild(svg(tag)), item));
}

/** A function that says whether its arguments differ from those of its last call. */
export function watcher() {
  let last = null;
  return (...now) => {
    const changed = last?.length !== now.length || now.some((value, i) => value !== last[i]);
    last = now;
    return changed;
  };
}

export function clamp(value, low, high) {
  return Math.max(low, Math.min(high, value));
}
