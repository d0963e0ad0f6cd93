// The other ways on: their lines from the fork, and a button on each that tells what it costs.
import { Line } from "./line.js";

const { button, duration, named, say } = navproto;
const SPOT_EVERY_M = 10, MOST_SPOTS = 150, ON_ROUTE_M = 3;
// A button keeps this far from the route, and from anything else.
const CLEAR_PX = 12, GAP_PX = 3;
const holder = document.getElementById("choices");

function costText(seconds) {
  const minutes = Math.round(Math.abs(seconds) / 60);
  return minutes ? (seconds < 0 ? "−" : "+") + duration(60 * minutes) : say("same time");
}

// The places where its button may stand, nearest the fork first, each with its distance from the route.
function spotsOn(line, forkM, route) {
  const spots = [];
  for (let m = forkM + SPOT_EVERY_M; m < line.length && spots.length < MOST_SPOTS; m += Math.max(SPOT_EVERY_M, (m - forkM) / 15)) {
    spots.push({ point: line.at(m), off: route.nearest(line.at(m)).off });
  }
  return spots.filter(({ off }) => off > ON_ROUTE_M);
}

export class Choices {
  shown = new Map();

  constructor(onTake) {
    this.onTake = onTake;
    holder.replaceChildren();
  }

  get lines() { return [...this.shown.values()].map(({ points }) => points); }

  // A button stays the same element for as long as its choice does, so that a tap is not lost.
  show(choices, route) {
    const old = this.shown;
    this.shown = new Map(choices.map(({ id, way }) => [id, old.get(id)?.way === way ? old.get(id) : this.made(way, route)]));
    for (const [id, gone] of old) if (this.shown.get(id) !== gone) gone.chip.remove();
    for (const { id, way, extra_s } of choices) {
      const { chip } = this.shown.get(id), text = costText(extra_s);
      if (chip.textContent !== text) named(chip, `${text}, ${way.summary}`).textContent = text;
      chip.classList.toggle("np-quicker", text.startsWith("−"));
    }
  }

  made(way, route) {
    const line = new Line(way.geometry), chip = holder.appendChild(button("", () => this.onTake(way.id)));
    chip.style.visibility = "hidden";
    return { way, chip, points: line.slice(way.fork_m), spots: spotsOn(line, way.fork_m, route) };
  }

  // `box` is the part of the screen that nothing covers, but for the `obstacles`.
  // While the map is `following` the car, a button would rather hide than cover the route.
  place(toScreen, metresPerPixel, box, obstacles, following) {
    const boundsOf = ({ left, top, right, bottom }) => L.bounds([left, top], [right, bottom]);
    const room = boundsOf(box), taken = obstacles.map(boundsOf);
    for (const choice of this.shown.values()) {
      const { chip, spots } = choice, half = L.point(chip.offsetWidth, chip.offsetHeight).divideBy(2).add([GAP_PX, GAP_PX]);
      const boundsAt = ({ point }) => L.bounds(toScreen(point).subtract(half), toScreen(point).add(half));
      const isFree = (bounds) => room.contains(bounds) && !taken.some((other) => other.intersects(bounds));
      const clearBy = (pixels) => (spot) => spot && spot.off > pixels * metresPerPixel && isFree(boundsAt(spot));
      // It stays where it is for as long as it can.
      choice.spot = [choice.spot].find(clearBy(half.x)) ?? spots.find(clearBy(half.x + 3 * CLEAR_PX)) ?? spots.find(clearBy(half.x + CLEAR_PX));
      if (!following) choice.spot ??= spots.filter(clearBy(0)).sort((a, b) => b.off - a.off)[0];
      chip.style.visibility = choice.spot ? "" : "hidden";
      if (!choice.spot) continue;
      const bounds = boundsAt(choice.spot);
      chip.style.transform = `translate(${bounds.min.x + GAP_PX}px, ${bounds.min.y + GAP_PX}px)`;
      taken.push(bounds);
    }
  }
}
