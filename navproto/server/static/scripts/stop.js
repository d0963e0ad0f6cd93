// One stop of the trip, and its row in the form: a grip, a box, and a button.
import { get } from "./api.js";
import { suggest } from "./suggestions.js";

const { el, letter, named, plain, say, sign } = navproto;
const POINT = /^(-?\d+\.\d+), ?(-?\d+\.\d+)$/;

// `value` is what the server is asked, which the box may show in plainer words. `point` is where it is, if known.
export class Stop {
  // `onChange` is called when the box is left with new text, and `onDone` on Enter or a pick.
  constructor(value, { candidates, onChange, onDone }) {
    this.grip = Object.assign(el("button", "np-grip"), { type: "button" });
    this.input = Object.assign(el("input"), { type: "text", maxLength: 500, spellcheck: false, enterKeyHint: "go" });
    this.found = el("span", "np-found");
    this.action = Object.assign(el("button"), { type: "button" });
    this.row = el("li", "np-stop", this.grip, el("div", "np-box", this.input, this.found), this.action);
    this.set(value);
    this.input.addEventListener("input", () => this.forget(this.input.value.trim()));
    this.input.addEventListener("change", onChange);
    suggest(this, candidates, { onEnter: onDone, onPick: (place) => (this.setPlace(place), onDone()) });
  }

  forget(value) {
    this.value = value;
    this.point = POINT.exec(value)?.slice(1).map(Number) ?? null;
    this.found.textContent = "";
  }

  set(value, shown = plain(value)) {
    this.forget(value);
    this.input.value = shown;
  }

  setPlace({ label, lat, lon }) {
    this.set(label);
    if (lat !== undefined) this.point = [lat, lon];
  }

  setPoint({ lat, lng }, shown) {
    this.set(`${lat.toFixed(6)}, ${lng.toFixed(6)}`, shown);
  }

  // Finds where typed text is, for when no trip has told.
  async findPoint() {
    const text = this.value, point = this.point ?? (await get("page/point", { text }).catch(() => null));
    if (text === this.value) this.point ??= point;
  }

  // Shows under the typed text what the server took it for, unless that is plain to see, or the `street` of a point.
  resolved({ label, lat, lon, kind, approximate, street }) {
    const same = plain(label).toLowerCase().startsWith(this.input.value.trim().toLowerCase());
    this.point = [lat, lon];
    if (approximate) this.found.textContent = `≈ ${plain(label)}`;
    else if (kind === "coordinates") this.found.textContent = street ?? "";
    else this.found.textContent = same ? "" : plain(label);
    this.found.classList.toggle("np-approximate", approximate);
  }

  // Dresses the row for its place in the list. `action` is its button's sign, name and effect.
  dress(index, name, action) {
    Object.assign(this.input, { ariaLabel: name, placeholder: name });
    named(this.grip, say("Move {0}: drag, or use the arrow keys", letter(index).textContent));
    // A finger that drags the grip must stay on an element of the page, so its content is kept.
    if (!this.grip.firstChild) this.grip.append(sign("grip"), letter(index));
    this.grip.lastChild.textContent = letter(index).textContent;
    named(this.action, action.name).replaceChildren(sign(action.sign));
    this.action.onclick = action.run;
  }
}
