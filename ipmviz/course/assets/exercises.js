// An exercise: takes the reader's answer, and shows the verdict that the solver prepared for it.
import { marked } from "./marking.js";

const TRIES = { predict: 1, compute: 2 }; // wrong answers, before the working is offered

export class Exercise {
  constructor(root, figure, progress) {
    const { kind, key } = root.dataset;
    Object.assign(this, { root, figure, progress, kind, key, misses: 0 });
    this.marking = JSON.parse(root.dataset.marking);
    this.form = root.querySelector("form");
    this.inputs = [...this.form.querySelectorAll("input")];
    this.giveUp = this.form.querySelector("[data-give-up]");
    this.form.addEventListener("submit", async (event) => {
      event.preventDefault();
      this.tell(await this[this.kind]());
    });
    this.giveUp.addEventListener("click", () => this.work());
    if (this.kind === "challenge") root.addEventListener("setting", () => this.say("", ""));
  }

  predict() {
    const choice = this.marking.choices[this.inputs.findIndex((input) => input.checked)];
    return choice ?? { unread: true, words: "<p>Commit to an answer first.</p>" };
  }

  compute() {
    const verdict = marked(
      this.inputs.map((input) => input.value),
      this.marking,
    );
    this.inputs.forEach((input, j) => input.setAttribute("aria-invalid", !verdict.fields[j]));
    return verdict;
  }

  challenge() {
    const words = "<p>This setting cannot be run, as the note on the picture says.</p>";
    return this.figure.verdict().catch(() => ({ unread: true, words }));
  }

  tell({ right, unread, words }) {
    if (unread) return this.say("note", words);
    this.say(right ? "right" : "wrong", words, right ? "Right." : "Not yet.");
    this.giveUp.hidden = right || !(++this.misses >= TRIES[this.kind]);
    if (!right) return;
    this.progress.solve(this.key);
    this.reveal();
  }

  /** Shows the answer without giving the tick. */
  work() {
    const choice = this.marking.choices?.find((each) => each.right);
    const answer = choice ? `<p>${choice.label}</p>${choice.words}` : this.marking.words;
    this.say("note", answer, "The answer.");
    this.reveal();
  }

  reveal() {
    if (this.figure) this.figure.root.hidden = false;
  }

  say(tone, words, lead = "") {
    const feedback = this.root.querySelector(".course-feedback");
    feedback.dataset.tone = tone;
    feedback.innerHTML = (lead && `<strong>${lead}</strong>`) + words;
  }
}
