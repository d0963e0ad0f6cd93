// What the driving map shows: the road ahead of the car, heading up, until a finger moves it.
import { easing, turned } from "./car.js";
import { between } from "./line.js";

// The map shows this many seconds of road ahead, at most these metres.
const AHEAD_S = 28, MOST_AHEAD_M = 1000;
const LEAST_ZOOM = 8, MOST_ZOOM = 19, CLOSEST_OVERVIEW = 17.5;
const UNDER_CAR_PX = 84, MARGIN_PX = 40;
const TURN_S = 0.5, ZOOM_S = 2.5, RETURN_S = 0.3;
// A map that was moved goes back to a moving car by itself.
const LEFT_ALONE_MS = 15_000;

export class Camera {
  following = true;

  // `clear` is the element over the part of the `canvas` that nothing covers.
  constructor(canvas, clear, signal, leastAheadM) {
    Object.assign(this, { clear, leastAheadM });
    const fingers = new Map(), pointOf = (event) => L.point(event.clientX, event.clientY);
    const on = (type, listener) => canvas.addEventListener(type, listener, { signal, passive: false });
    on("pointerdown", (event) => (fingers.set(event.pointerId, pointOf(event)), canvas.setPointerCapture(event.pointerId)));
    for (const type of ["pointerup", "pointercancel"]) on(type, (event) => fingers.delete(event.pointerId));
    on("pointermove", (event) => {
      const from = fingers.get(event.pointerId), to = pointOf(event), [, other] = [...fingers].find(([id]) => id !== event.pointerId) ?? [];
      // A tap in a moving car is never quite still.
      if (!from || (this.following && from.distanceTo(to) < 10)) return;
      fingers.set(event.pointerId, to);
      if (other) this.move(between(from, other, 0.5), between(to, other, 0.5), Math.log2(to.distanceTo(other) / from.distanceTo(other)));
      else this.move(from, to, 0);
    });
    on("wheel", (event) => (event.preventDefault(), this.move(pointOf(event), pointOf(event), -Math.sign(event.deltaY) / 3)));
  }

  // From the world to the screen.
  get matrix() {
    const { anchor, heading, zoom, centre } = this;
    return new DOMMatrix().translate(anchor.x, anchor.y).rotate(-heading).scale(2 ** zoom).translate(-centre.x, -centre.y);
  }

  toWorld(pixel) {
    const { x, y } = this.matrix.inverse().transformPoint(pixel);
    return L.point(x, y);
  }

  move(from, to, zoomBy) {
    if (!this.centre || !Number.isFinite(zoomBy)) return;
    const zoom = Math.min(Math.max(this.zoom + zoomBy, LEAST_ZOOM), MOST_ZOOM);
    Object.assign(this, { centre: this.toWorld(from), anchor: to, zoom, following: false, movedAt: performance.now() });
  }

  // North up.
  showWhole(points) {
    const box = this.clear.getBoundingClientRect(), bounds = L.bounds(points), size = bounds.getSize();
    const zoom = Math.log2(Math.min((box.width - 3 * MARGIN_PX) / size.x, Math.max(box.height - 3 * MARGIN_PX, MARGIN_PX) / size.y));
    const anchor = L.point(box.x + (box.width - MARGIN_PX) / 2, box.y + (box.height - MARGIN_PX) / 2);
    Object.assign(this, { centre: bounds.getCenter(), anchor, heading: 0, zoom: Math.min(zoom, CLOSEST_OVERVIEW), following: false, movedAt: performance.now() });
  }

  recentre() {
    Object.assign(this, { following: true, returningS: 6 * RETURN_S });
  }

  // `speed` is the car's own, in m/s. The map closes in on a turn that is `toStepM` ahead.
  advance(seconds, car, speed, toStepM) {
    if (!this.following && car.isMoving && performance.now() - this.movedAt > LEFT_ALONE_MS) this.recentre();
    if (!this.following) return;
    const box = this.clear.getBoundingClientRect(), anchor = L.point(box.x + box.width / 2, box.bottom - Math.min(UNDER_CAR_PX, box.height / 4));
    const aheadM = Math.min(Math.max(Math.min(AHEAD_S * speed, 2 * toStepM), this.leastAheadM), MOST_AHEAD_M);
    // By the screen's height and not the banner's, which changes with every step.
    const zoom = Math.log2((Math.max(0.55 * innerHeight, 260) * car.unit) / aheadM);
    if (!this.centre) return void Object.assign(this, { centre: car.point, anchor, heading: car.heading, zoom });
    const returning = (this.returningS -= seconds) > 0, share = returning ? easing(seconds, RETURN_S * Math.min(this.returningS, 1)) : 1;
    this.centre = between(this.centre, car.point, share);
    this.anchor = between(this.anchor, anchor, share);
    this.heading = turned(this.heading, car.heading, easing(seconds, TURN_S));
    this.zoom += (zoom - this.zoom) * (returning ? share : easing(seconds, ZOOM_S));
  }
}
