// The car as it is drawn. It glides on between fixes, so that the map does not move in jerks.
import { bearing, between, metresPerUnit } from "./line.js";

const { project } = navproto.ground;
const GLIDE_S = 0.25, TURN_S = 0.3;
// It runs ahead of the last fix for no longer than this, and no farther.
const COAST_S = 1.5, COAST_M = 45;
const STANDING = 1, JUMP_M = 300, LEAST_MOVE_M = 5;

export const easing = (seconds, lagS) => 1 - Math.exp(-seconds / lagS);
export const turned = (from, to, share) => from + share * (((((to - from) % 360) + 540) % 360) - 180);

export class Car {
  // Metres a second on the screen, which in a preview is more than the car's speed.
  rate = 0;

  onRoute(line, m, { halted }) {
    const now = performance.now(), seconds = (now - this.since) / 1000;
    if (halted) this.rate = 0;
    else if (line === this.line && seconds > 0.05) this.rate += (Math.max(m - this.m, 0) / seconds - this.rate) * easing(seconds, 0.7);
    if (line !== this.line) this.shownM = m;
    Object.assign(this, { line, m, since: now, loose: null });
  }

  offRoute({ lat, lon, heading, speed }) {
    const point = project(lat, lon), last = this.loose ?? this, unit = metresPerUnit(lat);
    const hasMoved = last.point && last.point.distanceTo(point) * unit > LEAST_MOVE_M;
    this.loose = { point, unit, heading: speed > STANDING && Number.isFinite(heading) ? heading : hasMoved ? bearing(last.point, point) : (last.heading ?? 0) };
    Object.assign(this, { line: null, rate: 0 });
  }

  get isMoving() { return this.rate > STANDING && performance.now() - this.since < 1000 * 2 * COAST_S; }

  advance(seconds) {
    const { point, heading, unit } = this.loose ?? this.alongTheLine(seconds);
    const jumps = !this.point || this.point.distanceTo(point) * unit > JUMP_M;
    this.point = jumps ? point : between(this.point, point, easing(seconds, this.loose ? GLIDE_S : GLIDE_S / 3));
    this.heading = jumps ? heading : turned(this.heading, heading, easing(seconds, TURN_S));
    this.unit = unit;
  }

  alongTheLine(seconds) {
    const { line, rate } = this, age = (performance.now() - this.since) / 1000;
    const aim = this.m + (rate > STANDING ? Math.min(rate * Math.min(age, COAST_S), COAST_M) : 0);
    // A car that has been drawn a little too far waits there, rather than rolling back.
    if (aim > this.shownM || aim < this.shownM - COAST_M / 2 || rate <= STANDING) this.shownM += (aim - this.shownM) * easing(seconds, GLIDE_S);
    return { point: line.at(this.shownM), heading: line.headingAt(this.shownM), unit: line.unit };
  }
}
