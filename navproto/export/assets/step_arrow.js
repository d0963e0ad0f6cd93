// The arrow that shows a step on the map: along the route, from before its manoeuvre to after it.
(() => {
  const BEFORE_PX = 46, AFTER_PX = 40, HEAD_PX = 15, HALF_HEAD_PX = 10;
  const INK = "#1c2024";

  // The beginning of a line of pixels, up to this length.
  function beginning(points, length) {
    const kept = [points[0]];
    for (const point of points.slice(1)) {
      const last = kept.at(-1), piece = last.distanceTo(point);
      if (piece >= length) return [...kept, last.add(point.subtract(last).multiplyBy(length / piece))];
      if (piece > 0) kept.push(point);
      length -= piece;
    }
    return kept;
  }

  // The corners of the head, which points the way that the shaft's last piece does.
  function head(shaft) {
    const [before, end] = shaft.slice(-2), ahead = end.subtract(before).divideBy(end.distanceTo(before));
    const side = L.point(-ahead.y, ahead.x).multiplyBy(HALF_HEAD_PX);
    return [end.add(side), end.add(ahead.multiplyBy(HEAD_PX)), end.subtract(side)];
  }

  navproto.StepArrow = class {
    constructor(map) {
      this.map = map;
      // Above the routes, which change their order, and the names of streets.
      map.createPane("arrow").style.zIndex = 590;
      const common = { pane: "arrow", interactive: false, smoothFactor: 0 };
      this.casing = L.polyline([], { ...common, color: INK, weight: 10 });
      this.head = L.polygon([], { ...common, color: INK, weight: 2, fillColor: "#fff", fillOpacity: 1, className: "np-arrow-head" });
      this.shaft = L.polyline([], { ...common, color: "#fff", weight: 6, className: "np-arrow" });
      this.group = L.layerGroup([this.casing, this.head, this.shaft]);
      map.on("zoomend", () => this.place());
    }

    show(route, step) {
      Object.assign(this, { route, step });
      this.group.addTo(this.map);
      this.place();
    }

    clear() {
      this.step = null;
      this.group.remove();
    }

    // It keeps its size on the screen. An arrival's arrow ends at the stop, and a departure's begins there.
    place() {
      if (!this.step) return;
      const { map } = this, { type, geometry_index: at } = this.step;
      const points = this.route.geometry.coordinates.map(([lon, lat]) => map.project([lat, lon]));
      const before = beginning(points.slice(0, at + 1).reverse(), BEFORE_PX).reverse(), after = beginning(points.slice(at), AFTER_PX);
      const whole = type === "arrive" ? before : type === "depart" ? after : [...before, ...after.slice(1)];
      const onMap = (pixels) => pixels.map((point) => map.unproject(point));
      for (const line of [this.casing, this.shaft]) line.setLatLngs(onMap(whole));
      this.head.setLatLngs(whole.length > 1 ? onMap(head(whole)) : []);
    }
  };
})();
