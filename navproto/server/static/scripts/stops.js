// The trip's stops in order: adding, removing and reordering them.
import { announce } from "./status.js";
import { Stop } from "./stop.js";

const { say } = navproto;
const MOST = 27; // two ends, and the service's limit on via points
const list = document.getElementById("stops"), addButton = document.getElementById("add-stop");

export class Stops {
  // `onChange` is called when the trip is another, and `onLocate` with the stop that asks for the user's location.
  // `candidates` shows the suggestions.
  constructor({ candidates, onChange, onLocate }) {
    Object.assign(this, { candidates, onChange, onLocate, all: [] });
    addButton.addEventListener("click", () => {
      this.insert(this.all.length - 1).input.focus();
      onChange();
    });
  }

  get first() { return this.all[0]; }
  get last() { return this.all.at(-1); }
  get filled() { return this.all.filter((stop) => stop.value); }
  get emptyEnd() { return [this.first, this.last].find((stop) => !stop.value); }
  get full() { return this.all.length >= MOST; }

  read() {
    const role = (stop) => (stop === this.first ? "origin" : stop === this.last ? "destination" : "via");
    return this.filled.map((stop) => [role(stop), stop.value]);
  }

  fill(query) {
    this.all = [];
    list.replaceChildren();
    for (const value of [query.get("origin"), ...query.getAll("via"), query.get("destination")]) this.insert(this.all.length, value?.trim());
  }

  insert(index, value = "") {
    // A box that is removed while it is being typed in still reports a change.
    const stop = new Stop(value, { candidates: this.candidates, onChange: () => this.all.includes(stop) && this.onChange(), onDone: () => this.done(stop) });
    this.letMove(stop);
    list.insertBefore(stop.row, this.all[index]?.row ?? null);
    this.all.splice(index, 0, stop);
    this.dress();
    return stop;
  }

  // A new stop goes between the two that it is least out of the way for.
  insertOnTheWay(point) {
    const detours = this.all.slice(1).map(({ point: after }, i) => {
      const before = this.all[i].point;
      return before && after ? point.distanceTo(before) + point.distanceTo(after) - L.latLng(before).distanceTo(after) : Infinity;
    });
    return this.insert(1 + detours.lastIndexOf(Math.min(...detours)));
  }

  remove(stop) {
    this.all = this.all.filter((other) => other !== stop);
    stop.row.remove();
    this.dress();
    addButton.focus();
    this.onChange();
  }

  reverse() {
    this.all.reverse();
    list.append(...this.all.map((stop) => stop.row));
    this.dress();
    this.last.action.focus();
    this.onChange();
  }

  // Goes on to an empty end, or else puts a phone's keyboard away.
  done(stop) {
    const next = stop.value && this.emptyEnd;
    if (next?.input.offsetParent) next.input.focus();
    else if (matchMedia("(pointer: coarse)").matches) stop.input.blur();
    this.onChange({ again: true });
  }

  // The others move round the row, which so keeps the focus and the pointer.
  move(stop, index) {
    const from = this.all.indexOf(stop), to = Math.max(0, Math.min(index, this.all.length - 1));
    if (from === to || !this.last.row.offsetParent) return; // for reach, only the first is shown
    this.all.splice(to, 0, ...this.all.splice(from, 1));
    const rows = this.all.map(({ row }) => row);
    to > from ? stop.row.before(...rows.slice(from, to)) : stop.row.after(...rows.slice(to + 1, from + 1));
    this.dress();
    announce(`${stop.input.value}: ${stop.input.ariaLabel}`);
  }

  letMove(stop) {
    const { grip, row } = stop;
    grip.addEventListener("keydown", (event) => {
      const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
      if (!step) return;
      event.preventDefault();
      this.move(stop, this.all.indexOf(stop) + step);
      row.scrollIntoView({ block: "nearest" });
      this.onChange();
    });
    grip.addEventListener("pointerdown", ({ pointerId }) => {
      grip.setPointerCapture(pointerId);
      row.classList.add("np-dragged");
    });
    grip.addEventListener("pointermove", ({ pointerId, clientY }) => {
      if (!grip.hasPointerCapture(pointerId)) return;
      this.move(stop, this.all.filter((other) => other.row.getBoundingClientRect().bottom < clientY).length);
      row.scrollIntoView({ block: "nearest" });
    });
    grip.addEventListener("lostpointercapture", () => {
      row.classList.remove("np-dragged");
      this.onChange();
    });
  }

  dress() {
    addButton.disabled = this.full;
    document.getElementById("ordering").hidden = this.all.length < 4;
    this.all.forEach((stop, i) => {
      if (stop === this.first) stop.dress(i, say("From"), { sign: "locate", name: say("My location"), run: () => this.onLocate(stop) });
      else if (stop === this.last) stop.dress(i, say("To"), { sign: "swap", name: say("Reverse the trip"), run: () => this.reverse() });
      else stop.dress(i, say("Stop {0}", i), { sign: "remove", name: say("Remove stop {0}", i), run: () => this.remove(stop) });
    });
  }
}
