// The browser's voice. A sentence is never cut short, and only the newest waits its turn.
const { terms } = navproto;
const synthesis = window.speechSynthesis;
const TAGS = { en: "en-US", de: "de-DE", ko: "ko-KR" };
// Browsers sometimes fail to report the end of a sentence.
const LONGEST_MS = 15_000;

export class Voice {
  // `onTrouble` is told "locked" while the browser wants a tap first, "missing" if it has no voice, and else null.
  constructor(onTrouble) {
    this.onTrouble = onTrouble;
  }

  get speaking() { return Boolean(this.utterance); }

  // Phones let a page speak only once it has done so during a tap.
  unlock() {
    if (!this.speaking) synthesis?.speak(new SpeechSynthesisUtterance(""));
  }

  say(text) {
    if (!synthesis) return this.onTrouble("missing");
    if (this.speaking) return void (this.waiting = text);
    const utterance = (this.utterance = new SpeechSynthesisUtterance(text));
    utterance.lang = navigator.languages.find((tag) => tag.startsWith(`${terms.lang}-`)) ?? TAGS[terms.lang];
    utterance.onstart = () => this.onTrouble(null);
    utterance.onend = () => this.finished(utterance);
    utterance.onerror = ({ error }) => {
      if (error !== "canceled" && error !== "interrupted") this.onTrouble(error === "not-allowed" ? "locked" : "missing");
      this.finished(utterance);
    };
    setTimeout(() => this.finished(utterance), LONGEST_MS);
    synthesis.speak(utterance);
  }

  finished(utterance) {
    if (utterance !== this.utterance) return;
    const { waiting } = this;
    this.utterance = this.waiting = null;
    if (waiting) this.say(waiting);
  }

  hush() {
    this.utterance = this.waiting = null;
    synthesis?.cancel();
  }
}
