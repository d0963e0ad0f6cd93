// The streets under the car. Paths and names are laid out for a stretch of the drive, and turned for each frame.
import { post } from "./api.js";
import { latLngOf } from "./line.js";

const { decode, draw, nameLines, pathOf } = navproto.ground;
const SLACK_PX = 200, SLACK_ZOOM = 0.3, BESIDE_ROUTE_PX = 30;
// In pixels at zoom 0; about 3 km in middle latitudes.
const AROUND = 0.03;
const DETAIL_ZOOM = 14.5, RETRY_MS = 5000;
const NAME_FONT = "600 13px";

const grown = ({ min, max }, by) => L.bounds(min.subtract([by, by]), max.add([by, by]));

// Notes where names go, so that they stay in place while the map turns.
class Names extends navproto.Labels {
  found = [];

  style() {}

  write(name, centre, angle) {
    this.found.push({ name, centre, angle });
  }
}

export class DriveGround {
  // The `whole` route's ground is fetched at once, so that the map outlasts a lost connection.
  // What that lacks is fetched by view: as `near`, or from far above as `wide`.
  constructor(routePoints, mode, onLoad) {
    Object.assign(this, { routeBounds: grown(L.bounds(routePoints), AROUND / 2), mode, onLoad });
  }

  async load(name, bounds) {
    if (this.loading) return;
    this.loading = true;
    const [{ lat: north, lng: west }, { lat: south, lng: east }] = [bounds.min, bounds.max].map(latLngOf);
    const data = await post("page/streets", { west, south, east, north, mode: this.mode }).catch(() => null);
    if (data) this[name] = { bounds, complete: data.complete, lines: { ...decode(data.streets), ...decode(data.scenery) } };
    setTimeout(() => ((this.loading = false), this.onLoad()), data ? 0 : RETRY_MS);
  }

  dataFor(area, zoom) {
    const { whole } = this, name = zoom < DETAIL_ZOOM ? "wide" : "near", own = this[name];
    if (!whole) return void this.load("whole", this.routeBounds);
    if (whole.bounds.contains(area) && (whole.complete || name === "wide")) return whole;
    if (!own?.bounds.contains(grown(area, AROUND / 4))) this.load(name, grown(area, Math.max(AROUND, area.getSize().x / 4)));
    return own?.bounds.contains(area.getCenter()) ? own : whole;
  }

  layOut(labels, data, route, centre, zoom, area) {
    const scale = 2 ** zoom, toPixel = (point) => point.subtract(centre).multiplyBy(scale), seen = {}, paths = {};
    const visible = (kind) =>
      (seen[kind] ??= (data.lines[kind] ?? []).filter(({ bounds }) => area.intersects(bounds)).map(({ name, points }) => ({ name, pixels: points.map(toPixel) })));
    const names = new Names(L.bounds(toPixel(area.min), toPixel(area.max)));
    names.context = labels.context;
    nameLines(names, visible, zoom);
    const isCovered = (name) => (route.nearest(centre.add(name.centre.divideBy(scale))).off / route.unit) * scale < BESIDE_ROUTE_PX;
    this.laid = { data, route, centre, zoom, names: names.found.filter((name) => !isCovered(name)), pathOfKind: (kind) => (paths[kind] ??= pathOf(visible(kind))) };
  }

  // Names that the `route` would cover are left out.
  draw(context, camera, size, look, route) {
    const { zoom } = camera, scale = 2 ** zoom, centre = camera.toWorld(size.divideBy(2));
    const area = grown(L.bounds([centre]), (Math.hypot(size.x, size.y) / 2 + SLACK_PX) / scale), data = this.dataFor(area, zoom);
    context.fillStyle = look.land;
    context.fillRect(0, 0, size.x, size.y);
    if (!data) return;

    const labels = new navproto.Labels(), old = this.laid;
    labels.drawOn(context);
    labels.style(NAME_FONT, look.name);
    const fits = old?.data === data && old.route === route && Math.abs(old.zoom - zoom) < SLACK_ZOOM && old.centre.distanceTo(centre) * scale < SLACK_PX / 2;
    if (!fits) this.layOut(labels, data, route, centre, zoom, area);
    const { laid } = this, matrix = camera.matrix.translate(laid.centre.x, laid.centre.y).scale(2 ** -laid.zoom);
    const onScreen = (kind) => {
      const path = new Path2D();
      path.addPath(laid.pathOfKind(kind), matrix);
      return path;
    };
    draw(context, onScreen, zoom, look);

    labels.drawOn(context);
    labels.style(NAME_FONT, look.name);
    context.strokeStyle = look.halo;
    // The arctangent of a slope is never upside down.
    for (const { name, centre, angle } of laid.names) labels.write(name, matrix.transformPoint(centre), Math.atan(Math.tan(angle - (camera.heading * Math.PI) / 180)));
  }
}
