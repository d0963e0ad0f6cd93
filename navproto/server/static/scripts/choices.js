// The other ways on: their lines from the fork, and a button on each that tells what it costs.
import { Line } from "./line.js";

const { button, duration, named, say } = navproto;
const SPOT_EVERY_M = 20, MOST_SPOTS = 150, ON_ROUTE_M = 3;
// A button keeps this far from the route, from the edge of the map, and from another button.
const CLEAR_PX = 56, EDGE_PX = L.point(56, 22), APART_PX = L.point(116, 48);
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
    chip.hidden = true;
    return { way, chip, points: line.slice(way.fork_m), spots: spotsOn(line, way.fork_m, route) };
  }

  // `box` is the part of the screen that nothing covers, but for the `obstacles`.
  place(toScreen, metresPerPixel, box, obstacles) {
    const around = ({ left, top, right, bottom }, by) => L.bounds([left - by.x, top - by.y], [right + by.x, bottom + by.y]);
    const room = around(box, EDGE_PX.multiplyBy(-1)), taken = obstacles.map((obstacle) => around(obstacle, EDGE_PX));
    for (const choice of this.shown.values()) {
      const isFree = ({ point }) => room.contains(toScreen(point)) && !taken.some((bounds) => bounds.contains(toScreen(point)));
      const clearBy = (pixels) => (spot) => spot && spot.off > pixels * metresPerPixel && isFree(spot);
      // It stays where it is for as long as it can.
      choice.spot = [choice.spot].find(clearBy(0.8 * CLEAR_PX)) ?? choice.spots.find(clearBy(CLEAR_PX)) ?? [choice.spot, ...choice.spots].find(clearBy(CLEAR_PX / 3));
      choice.chip.hidden = !choice.spot;
      if (!choice.spot) continue;
      const pixel = toScreen(choice.spot.point);
      choice.chip.style.transform = `translate(${pixel.x}px, ${pixel.y}px) translate(-50%, -50%)`;
      taken.push(L.bounds(pixel.subtract(APART_PX), pixel.add(APART_PX)));
    }
  }
}
