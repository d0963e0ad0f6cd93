// Draws the city's own water, parks, railways, streets and names. backdrop.py describes the data.
(() => {
  const LAND = "#f1efe9", WATER = "#aed3e8";
  // Widths are pixels at zoom 15. A kind is drawn from the zoom `from`, and named from the zoom `named`.
  const AREAS = { sea: WATER, park: "#d2e8c4", wood: "#c6e0b8", water: WATER };
  const LINES = {
    coast: { colour: "#8dbbd6", width: 1.2, least: 1, from: 0 },
    stream: { colour: WATER, width: 1.6, least: 0.8, from: 12.5, named: 15.5 },
    river: { colour: WATER, width: 6, least: 1.8, from: 0, named: 11 },
    rail: { colour: "#b0afb4", width: 1, least: 0.8, from: 9, ties: 15.5 },
  };
  // By level; 0 is a motorway.
  const STREETS = [
    { fill: "#f3cfab", edge: "#d3a97e", width: 6.5, from: 0, named: 11 },
    { fill: "#f7e0b8", edge: "#d6bb88", width: 6, from: 0, named: 11 },
    { fill: "#fcf1cb", edge: "#d6c697", width: 5.5, from: 0, named: 11 },
    { fill: "#fdfae6", edge: "#cfc9ab", width: 5, from: 9, named: 12 },
    { fill: "#ffffff", edge: "#cbc8be", width: 4.5, from: 10, named: 13.5 },
    { fill: "#ffffff", edge: "#d8d5cc", width: 3, from: 11.5, named: 15 },
    { fill: "#fbfaf7", edge: "#dedbd3", width: 1.5, from: 14, named: 17 },
  ];
  const NAMES = {
    city: ["700 14px", "#3f444c"],
    town: ["600 12.5px", "#4b505a"],
    district: ["600 11px", "#5f6577"],
    water: ["italic 11.5px", "#2c6488"],
    park: ["italic 11px", "#3d6b35"],
  };
  // From this zoom. Further out, a street's name would blot out much of a route.
  const STREETS_OVER_ROUTES = 15;
  const PADDING = 0.25;

  // Points are kept in pixels at zoom 0.
  const project = (lat, lon) => L.CRS.EPSG3857.latLngToPoint(L.latLng(lat, lon), 0);

  // The lines of each kind, the longest first.
  function decode({ scale, names, name_of, kinds, sizes, deltas }) {
    const byKind = {};
    let at = 0, lon = 0, lat = 0;
    sizes.forEach((size, i) => {
      const points = [];
      while (points.length < size) {
        lon += deltas[at++];
        lat += deltas[at++];
        points.push(project(lat / scale, lon / scale));
      }
      if (size) (byKind[kinds[i]] ??= []).push({ points, bounds: L.bounds(points), name: names[name_of[i]] });
    });
    const extent = (line) => line.bounds.max.distanceTo(line.bounds.min);
    Object.values(byKind).forEach((lines) => lines.sort((a, b) => extent(b) - extent(a)));
    return byKind;
  }

  function pathOf(lines) {
    const path = new Path2D();
    for (const { pixels } of lines) pixels.forEach((p, i) => (i ? path.lineTo(p.x, p.y) : path.moveTo(p.x, p.y)));
    return path;
  }

  const widthAt = (width, zoom) => width * 1.5 ** (zoom - 15);

  function stroke(context, path, colour, width, dashes = []) {
    Object.assign(context, { strokeStyle: colour, lineWidth: width, lineJoin: "round", lineCap: dashes.length ? "butt" : "round" });
    context.setLineDash(dashes);
    context.stroke(path);
    context.setLineDash([]);
  }

  // Holes run against their outer ring, so one fill leaves them open and joins areas that overlap.
  function drawScenery(context, visible, zoom) {
    for (const [kind, colour] of Object.entries(AREAS)) {
      context.fillStyle = colour;
      context.fill(pathOf(visible(kind)));
    }
    for (const [kind, { colour, width, least, from, ties }] of Object.entries(LINES)) {
      if (zoom < from) continue;
      const path = pathOf(visible(kind)), pixels = Math.max(widthAt(width, Math.min(zoom, 17)), least);
      stroke(context, path, colour, pixels);
      if (zoom >= ties) stroke(context, path, colour, pixels + 3, [1, 11]);
    }
  }

  function drawStreets(context, visible, zoom) {
    const drawn = STREETS.flatMap((style, level) => (zoom >= style.from ? [{ ...style, path: pathOf(visible(level)), pixels: widthAt(style.width, zoom) }] : [])).reverse();
    for (const { path, edge, pixels } of drawn) stroke(context, path, edge, pixels + (pixels < 1.2 ? 0.2 : 1.4));
    for (const { path, fill, pixels } of drawn) if (pixels >= 1.2) stroke(context, path, fill, pixels);
  }

  function nameSpots(labels, spots) {
    for (const { name, kind, pixel } of spots) {
      labels.style(...NAMES[kind]);
      labels.at(name, pixel);
    }
  }

  function nameLines(labels, visible, zoom) {
    const nameKind = (kind) => visible(kind).forEach(({ name, pixels }) => name && labels.along(name, pixels));
    labels.style(...NAMES.water);
    for (const [kind, { named }] of Object.entries(LINES)) if (zoom >= named) nameKind(kind);
    STREETS.forEach(({ named }, level) => {
      labels.style(level < 4 ? "11px" : "10.5px", "#4d4b45");
      if (zoom >= named) nameKind(level);
    });
  }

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
      context.fillStyle = LAND;
      context.fillRect(corner.x, corner.y, opposite.x - corner.x, opposite.y - corner.y);
      drawScenery(context, visible, zoom);
      drawStreets(context, visible, zoom);
      const labels = new navproto.Labels(L.bounds(margin, size.subtract(margin)));
      labels.drawOn(this.flat ? context : this.names.begin(bounds, size));
      nameSpots(labels, spots.map((spot) => ({ ...spot, pixel: toPixel(spot.point) })));
      if (zoom < STREETS_OVER_ROUTES) labels.drawOn(context);
      nameLines(labels, visible, zoom);
    }
  };
})();
