// The gallery's cards. Their markup is the project's own: no visitor's text is in it.

function filter(root) {
  const words = root.querySelector("input").value.toLowerCase().split(/\s+/);
  for (const card of root.querySelectorAll("[data-entry]")) {
    const text = `${card.dataset.words} ${card.textContent}`.toLowerCase();
    card.hidden = !words.every((word) => text.includes(word));
  }
  for (const group of root.querySelectorAll("section")) group.hidden = !group.querySelector("[data-entry]:not([hidden])");
  root.querySelector("[role=status]").hidden = !!root.querySelector("section:not([hidden])");
}

export default function ({ data, parentElement, setStateValue }) {
  let root = parentElement.querySelector(".app-gallery");
  if (!root) {
    root = Object.assign(document.createElement("div"), { className: "app-gallery", innerHTML: data.cards });
    parentElement.append(root);
  }
  for (const [id, svg] of Object.entries(data.thumbnails)) {
    const frame = root.querySelector(`[data-entry="${id}"] .app-thumbnail`);
    if (!frame.firstChild) frame.innerHTML = svg;
  }
  const send = (entry) => setStateValue("report", { id: Math.random().toString(36).slice(2), entry });
  if (!data.whole && !root.ariaBusy) send(null);
  root.oninput = () => filter(root);
  root.onclick = (event) => {
    const entry = event.target.closest("[data-entry]")?.dataset.entry;
    if (!entry) return;
    root.ariaBusy = "true";
    send(entry);
  };
}
