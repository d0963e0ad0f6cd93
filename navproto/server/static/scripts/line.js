// A route's line, measured in metres from its start. Points are pixels at zoom 0, as the ground's are.
const { project } = navproto.ground;
const EQUATOR_M = 40_075_017;

export const metresPerUnit = (lat) => (EQUATOR_M / 256) * Math.cos((lat * Math.PI) / 180);
export const latLngOf = (point) => L.CRS.EPSG3857.pointToLatLng(point, 0);
export const between = (a, b, share) => a.add(b.subtract(a).multiplyBy(share));
// In degrees from north.
export const bearing = (from, to) => ((Math.atan2(to.x - from.x, from.y - to.y) * 180) / Math.PI + 360) % 360;

export class Line {
  // With `length`, the metres are stretched to agree with the server's.
  constructor({ coordinates }, length) {
    this.points = coordinates.map(([lon, lat]) => project(lat, lon));
    this.unit = metresPerUnit(coordinates[0][1]);
    let sum = 0;
    const metres = this.points.map((point, i) => (sum += i && point.distanceTo(this.points[i - 1]) * this.unit));
    this.length = length ?? sum;
    this.metres = metres.map((m) => sum && (m * this.length) / sum);
  }

  // The index of the point that ends the piece.
  pieceAt(m) {
    let low = 1, high = this.points.length - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.metres[middle] > m) high = middle;
      else low = middle + 1;
    }
    return high;
  }

  at(m) {
    const { points, metres } = this, i = this.pieceAt(m);
    if (!i) return points[0];
    return between(points[i - 1], points[i], Math.min(Math.max((m - metres[i - 1]) / (metres[i] - metres[i - 1]) || 0, 0), 1));
  }

  headingAt(m, span = 8) {
    return bearing(this.at(Math.min(m, this.length) - span), this.at(m + span));
  }

  slice(from, to = this.length) {
    return [this.at(from), ...this.points.slice(this.pieceAt(from), this.pieceAt(to)), this.at(to)];
  }

  // The place between `from` and `to` that is nearest a point. Where the line passes twice, `cost` of its metres decides.
  nearest(point, from = 0, to = this.length, cost = () => 0) {
    const { points, metres, unit } = this;
    let best = { m: from, off: point.distanceTo(this.at(from)) * unit, score: Infinity };
    for (let i = Math.max(this.pieceAt(from), 1), last = this.pieceAt(to); i <= last; i++) {
      const foot = L.LineUtil.closestPointOnSegment(point, points[i - 1], points[i]), off = foot.distanceTo(point) * unit;
      const m = Math.min(metres[i - 1] + foot.distanceTo(points[i - 1]) * unit, metres[i]), score = off + cost(m);
      if (score < best.score) best = { m, off, score };
    }
    return best;
  }
}
