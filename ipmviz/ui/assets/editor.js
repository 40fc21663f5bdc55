// The problem's editor: a textarea with line numbers, which reports after a pause in the typing.
// Python's text replaces the user's only when `revision` changes, so an echo never moves the caret.

const PAUSE_MS = 450;
const NUMBERED_LINES = 5000; // laying out more would slow the typing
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
    <div class="app-editor-lines" aria-hidden="true"><ol></ol></div>
    <textarea aria-label="The problem, as text" spellcheck="false" autocomplete="off"
      autocapitalize="off" autocorrect="off" placeholder="maximize 3x + 2y&#10;subject to&#10;  x + y <= 4&#10;  x, y >= 0"></textarea>
  </div>`;

class Editor {
  constructor(parent) {
    this.root = Object.assign(document.createElement("div"), {
      className: "app-editor",
      innerHTML: MARKUP,
    });
    parent.append(this.root);
    this.area = this.find("textarea");
    this.area.oninput = (event) => {
      this.isTyping = event.inputType !== "insertFromPaste";
      this.typed();
    };
    this.area.onblur = () => this.flush();
    this.area.onscroll = () =>
      this.find(".app-editor-lines").style.setProperty("--top", `${-this.area.scrollTop}px`);
    this.area.onkeydown = (event) => this.pressed(event);
    this.sizes = new ResizeObserver(() => requestAnimationFrame(() => this.measure()));
    for (const each of [this.area, this.find("ol")]) this.sizes.observe(each);
    for (const each of this.root.querySelectorAll("button"))
      each.onclick = () => this.send(each.dataset.action);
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
    this.awaited = {
      id: Math.random().toString(36).slice(2),
      session: this.data.session,
      revision: this.data.revision,
      text,
      action,
    };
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

  /** Long lines wrap. An unseen copy of the text wraps alike, and carries the lines' numbers. */
  number() {
    const [numbered, list] = [this.area.value.split("\n", NUMBERED_LINES), this.find("ol")];
    for (let count = list.children.length; count > numbered.length; count--)
      list.lastChild.remove();
    const items = [...list.children];
    numbered.forEach((line, k) => {
      const item = items[k] ?? list.appendChild(document.createElement("li"));
      if (item.textContent !== line) item.textContent = line;
    });
    this.root.style.setProperty("--digits", Math.max(2, String(numbered.length).length));
  }

  measure() {
    this.root.style.setProperty("--width", `${this.area.clientWidth}px`);
    this.root.style.setProperty("--height", `${this.find("ol").offsetHeight + 1}px`);
  }

  receive(data) {
    const before = this.data;
    this.data = data;
    if (this.awaited?.id === data.taken) this.awaited = null;
    const ahead = this.unsent || this.awaited?.text != null;
    if (before && before.session !== data.session && ahead)
      this.typed(); // typed while the server was down
    else if (!ahead && (before?.session !== data.session || before.revision !== data.revision))
      this.replace(data.text);

    if (before && before.opening !== data.opening) {
      for (const scroller of [this.area, this.root.closest(".st-key-desk")?.parentElement])
        scroller?.scrollTo(0, 0);
    }
    this.area.readOnly = data.locked;
    this.area.setAttribute("aria-invalid", data.refused);
    this.find("h1").textContent = this.find("h1").title = data.title;
    this.find(".app-editor-about").textContent = data.about;
    this.find("[data-action=undo]").disabled = !data.undo;
    this.find("[data-action=redo]").disabled = !data.redo;
    this.mark(data.line, data.line !== before?.line);
  }

  mark(line, isNew) {
    this.find(".app-faulty")?.classList.remove("app-faulty");
    const item = this.find("ol").children[line - 1];
    item?.classList.add("app-faulty");
    const { scrollTop, clientHeight } = this.area;
    const isHidden =
      item && Math.abs(item.offsetTop - scrollTop - clientHeight / 2) > clientHeight / 2;
    // A paste leaves the caret at the end. Scrolling must not take away a line that is being typed.
    if (isNew && isHidden && !this.isTyping)
      this.area.scrollTop = item.offsetTop - clientHeight / 2;
  }

  replace(text) {
    if (text !== this.area.value) {
      this.area.value = text;
      this.hasOwnUndo = this.isTyping = false;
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
    editor.sizes.disconnect();
    editor.root.remove();
    editors.delete(parentElement);
  };
}
