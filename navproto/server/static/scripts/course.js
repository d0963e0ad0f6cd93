// The route being driven, and how the page follows it by itself while the server cannot be reached.
import { Line } from "./line.js";

const OFF_ROUTE_M = 50, ARRIVAL_M = 20, BACK_M = 30, AHEAD_M = 400;
// Of two places on the line that are about as near a fix, the one nearer the last is taken.
const COST_OF_A_METRE = 0.05;

const isDecision = ({ type }) => type !== "depart" && type !== "new name";

export class Course {
  constructor(route) {
    this.route = route;
    this.line = new Line(route.geometry, route.distance_m);
    this.steps = route.steps.map((step) => ({ ...step, m: this.line.metres[step.geometry_index] }));
  }

  // The decision after a step, if there is one. Leaving a roundabout goes without saying.
  after(index) {
    return this.steps.slice(index + 1).find((step) => isDecision(step) && step.type !== "exit roundabout");
  }

  stopsFrom(index) {
    return this.steps.slice(index).filter(({ type }) => type === "arrive");
  }

  // The planned one, in m/s.
  speedAt(m) {
    const { distance_m, duration_s } = this.steps.findLast((step) => step.m <= m) ?? this.steps[0];
    return distance_m / Math.max(duration_s, 1);
  }

  secondsFrom(m) {
    const shareAhead = (step) => Math.min(Math.max((step.m + step.distance_m - m) / (step.distance_m || 1), 0), 1);
    return this.steps.reduce((sum, step) => sum + step.duration_s * shareAhead(step), 0);
  }

  // The last sentence that fell due on the way between two places, for the step ahead.
  cue(index, from, to) {
    const step = this.steps[index];
    return step.cues.findLast(({ before_m }) => from < step.m - before_m + 1 && step.m - before_m + 1 <= to)?.say ?? null;
  }

  // The progress after a fix at `point`, with the fields of the server's reply.
  follow(before, point) {
    const { line, steps } = this, from = before.route_m, cost = (m) => COST_OF_A_METRE * Math.abs(m - from);
    let found = line.nearest(point, from - BACK_M, from + AHEAD_M, cost);
    if (found.off > OFF_ROUTE_M) found = line.nearest(point, 0, line.length, (m) => Math.min(cost(m), OFF_ROUTE_M / 2));
    const unknown = { say: null, speed_limit_kmh: null, choices: [] };
    if (found.off > OFF_ROUTE_M) return { ...before, ...unknown, status: "off road", seen_m: null };
    // A leap along the route takes a second fix to bear it out, or one wild fix could end the drive.
    const isLeap = Math.abs(found.m - from) > AHEAD_M, isBorneOut = Math.abs(found.m - (before.seen_m ?? Infinity)) <= AHEAD_M;
    if (isLeap && !isBorneOut) return { ...before, ...unknown, seen_m: found.m };

    const m = found.m > from - BACK_M ? Math.max(found.m, from) : found.m, arrived = m >= line.length - ARRIVAL_M;
    const index = arrived ? steps.length - 1 : steps.findIndex((step) => isDecision(step) && step.m >= m);
    // Traffic, as the server last saw it, keeps its share of the time.
    const pace = before.remaining_s / this.secondsFrom(from);
    return {
      ...unknown,
      status: arrived ? "arrived" : "on route",
      route_m: m,
      step: steps[index],
      step_index: index,
      to_step_m: steps[index].m - m,
      remaining_m: line.length - m,
      remaining_s: this.secondsFrom(m) * (Number.isFinite(pace) ? pace : 1),
      say: arrived ? this.route.arrival : this.cue(index, from, m),
    };
  }
}
