// Lays the ground and its names on a Leaflet map.
(() => {
  const { DAY, project, decode, pathOf, draw, nameSpots, nameLines } = navproto.ground;
  // From this zoom. Further out, a street's name would blot out much of a route.
  const STREETS_OVER_ROUTES = 15;
  const PADDING = 0.25;

  // A canvas that lies on the map, in a pane of its own.
  class Sheet {
    constructor(map, name, zIndex) {
      this.canvas = Object.assign(navproto.el("canvas", `np-${name}`), { ariaHidden: true });
      Object.assign(map.createPane(name).style, { zIndex, pointerEvents: "none" });
      this.overlay = L.svgOverlay(this.canvas, [[0, 0], [0, 0]], { pane: name }).addTo(map);
    }

    // A blank context for these bounds, which are `size` pixels large.
    begin(bounds, size) {
      const sharpness = Math.min(window.devicePixelRatio || 1, 2);
      Object.assign(this.canvas, { width: size.x * sharpness, height: size.y * sharpness });
      this.overlay.setBounds(bounds);
      const context = this.canvas.getContext("2d");
      context.scale(sharpness, sharpness);
      return context;
    }
  }

  navproto.Backdrop = class {
    constructor(map) {
      this.map = map;
      this.ground = new Sheet(map, "backdrop", 150); // under the optional tiles
      this.names = new Sheet(map, "names", 450); // over the routes
      map.on("moveend", () => this.draw());
      addEventListener("beforeprint", () => this.flatten(true));
      addEventListener("afterprint", () => this.flatten(false));
    }

    // Chromium prints a freshly drawn canvas as opaque, so on paper the names join the ground.
    flatten(flat) {
      this.flat = this.names.canvas.hidden = flat;
      this.draw();
    }

    setData({ box: [west, south, east, north], streets, scenery, spots }) {
      this.land = [project(north, west), project(south, east)];
      this.lines = { ...decode(streets), ...decode(scenery) };
      this.spots = spots.map(([name, kind, from, lat, lon]) => ({ name, kind, from, point: project(lat, lon) }));
      this.draw();
    }

    draw() {
      const { map } = this;
      if (!this.lines) return;
      const zoom = map.getZoom(), scale = 2 ** zoom, view = map.getPixelBounds();
      const margin = view.getSize().multiplyBy(PADDING).round();
      const min = view.min.subtract(margin), max = view.max.add(margin), size = max.subtract(min);
      const area = L.bounds(min.divideBy(scale), max.divideBy(scale));
      const toPixel = (p) => L.point(p.x * scale - min.x, p.y * scale - min.y);
      const seen = {};
      const visible = (kind) =>
        (seen[kind] ??= (this.lines[kind] ?? [])
          .filter((line) => area.intersects(line.bounds))
          .map(({ name, points }) => ({ name, pixels: points.map(toPixel) })));
      const spots = this.spots.filter(({ from, point }) => zoom >= from && area.contains(point));

      const bounds = L.latLngBounds(map.unproject(min), map.unproject(max)), context = this.ground.begin(bounds, size);
      // Beyond the data the map's own grey shows, which claims neither land nor sea.
      const [corner, opposite] = this.land.map(toPixel);
      context.fillStyle = DAY.land;
      context.fillRect(corner.x, corner.y, opposite.x - corner.x, opposite.y - corner.y);
      draw(context, (kind) => pathOf(visible(kind)), zoom);
      const labels = new navproto.Labels(L.bounds(margin, size.subtract(margin)));
      labels.drawOn(this.flat ? context : this.names.begin(bounds, size));
      nameSpots(labels, spots.map((spot) => ({ ...spot, pixel: toPixel(spot.point) })));
      if (zoom < STREETS_OVER_ROUTES) labels.drawOn(context);
      nameLines(labels, visible, zoom);
    }
  };
})();
