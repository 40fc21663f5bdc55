// The problem's editor: a textarea with line numbers, which reports after a pause in the typing.
// Python's text replaces the user's only when `revision` changes, so an echo never moves the caret.

const PAUSE_MS = 450;
const ARROW = "M9 14 4 9l5-5M4 9h10.5a5.5 5.5 0 0 1 0 11H11";
const button = (action, words, turned) =>
  `<button type="button" data-action="${action}" aria-label="${words}" title="${words}">
    <svg viewBox="0 0 24 24" aria-hidden="true"><path d="${ARROW}" transform="${turned}"/></svg></button>`;
const MARKUP = `
  <div class="app-editor-head"><h1></h1>
    ${button("undo", "Undo the last change", "")}${button("redo", "Redo the change", "matrix(-1 0 0 1 24 0)")}
  </div>
  <p class="app-editor-about"></p>
  <div class="app-editor-box">
    <div class="app-editor-lines" aria-hidden="true"><pre></pre><mark hidden></mark></div>
    <textarea aria-label="The problem, as text" wrap="off" spellcheck="false" autocomplete="off"
      autocapitalize="off" autocorrect="off" placeholder="maximize 3x + 2y&#10;subject to&#10;  x + y <= 4&#10;  x, y >= 0"></textarea>
  </div>`;

class Editor {
  constructor(parent) {
    this.root = Object.assign(document.createElement("div"), { className: "app-editor", innerHTML: MARKUP });
    parent.append(this.root);
    this.area = this.find("textarea");
    this.area.oninput = () => this.typed();
    this.area.onblur = () => this.flush();
    this.area.onscroll = () => this.find(".app-editor-lines").style.setProperty("--top", `${-this.area.scrollTop}px`);
    this.area.onkeydown = (event) => this.pressed(event);
    for (const each of this.root.querySelectorAll("button")) each.onclick = () => this.send(each.dataset.action);
  }

  find(selector) {
    return this.root.querySelector(selector);
  }

  typed() {
    this.unsent = this.hasOwnUndo = true;
    this.number();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.flush(), PAUSE_MS);
  }

  flush() {
    if (this.unsent) this.send(null);
  }

  /** Text that Python has not acknowledged goes again, since a report replaces the one before. */
  send(action) {
    clearTimeout(this.timer);
    const text = this.unsent || this.awaited?.text != null ? this.area.value : null;
    this.unsent = false;
    this.awaited = { id: Math.random().toString(36).slice(2), session: this.data.session, revision: this.data.revision, text, action };
    this.setStateValue("report", this.awaited);
  }

  /** The textarea undoes typing itself. What came before that is Python's to undo. */
  pressed(event) {
    const key = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : "";
    if (key === "enter") this.flush();
    if (this.hasOwnUndo || !["z", "y"].includes(key)) return;
    event.preventDefault();
    this.send(key === "y" || event.shiftKey ? "redo" : "undo");
  }

  number() {
    const count = this.area.value.split("\n").length;
    if (count === this.count) return;
    this.count = count;
    this.find("pre").textContent = Array.from({ length: count }, (_, k) => k + 1).join("\n");
    this.root.style.setProperty("--digits", Math.max(2, String(count).length));
    this.root.style.setProperty("--lines", count);
  }

  receive(data) {
    const before = this.data;
    this.data = data;
    if (this.awaited?.id === data.taken) this.awaited = null;
    const ahead = this.unsent || this.awaited?.text != null;
    if (before && before.session !== data.session && ahead) this.typed(); // typed while the server was down
    else if (!ahead && (before?.session !== data.session || before.revision !== data.revision)) this.replace(data.text);

    if (before && before.opening !== data.opening) {
      for (const scroller of [this.area, this.root.closest(".st-key-desk")?.parentElement]) scroller?.scrollTo(0, 0);
    }
    this.area.readOnly = data.locked;
    this.area.setAttribute("aria-invalid", data.refused);
    this.find("h1").textContent = this.find("h1").title = data.title;
    this.find(".app-editor-about").textContent = data.about;
    this.find("[data-action=undo]").disabled = !data.undo;
    this.find("[data-action=redo]").disabled = !data.redo;
    this.find("mark").hidden = !data.line;
    this.find("mark").style.setProperty("--line", data.line ?? 1);
  }

  replace(text) {
    if (text !== this.area.value) {
      this.area.value = text;
      this.hasOwnUndo = false;
    }
    this.number();
  }
}

const editors = new WeakMap();

export default function ({ data, parentElement, setStateValue }) {
  if (!editors.has(parentElement)) editors.set(parentElement, new Editor(parentElement));
  const editor = Object.assign(editors.get(parentElement), { setStateValue });
  editor.receive(data);
  return () => {
    clearTimeout(editor.timer);
    editor.root.remove();
    editors.delete(parentElement);
  };
}
