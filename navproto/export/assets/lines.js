// The routes on the map. Where several share a road they run in lanes, side by side.
(() => {
  const { el, coloured, icon } = navproto;
  const LANE_PX = 5.5;
  const CHIP_PX = { x: 88, y: 24 };
  // On a narrow map a chip shows only its number.
  const NARROW_PX = 500, NUMBER_PX = { x: 22, y: 22 };
  const MOST_LANES = 10;

  function shifted(map, latLngs, pixels) {
    if (!pixels) return latLngs;
    const points = L.LineUtil.simplify(latLngs.map((p) => map.project(p)), 2);
    const normal = (a, b) => (a && b && !a.equals(b) ? L.point(a.y - b.y, b.x - a.x).divideBy(a.distanceTo(b)) : null);
    return points.map((point, i) => {
      const before = normal(points[i - 1], point), after = normal(point, points[i + 1]);
      if (!before && !after) return map.unproject(point);
      const sum = (before ?? after).add(after ?? before);
      const mitre = 2 / Math.max(sum.x ** 2 + sum.y ** 2, 1.5);
      return map.unproject(point.add(sum.multiplyBy(pixels * mitre)));
    });
  }

  // Cuts a route into runs of one lane. `taken` counts the routes already laid on each piece of road.
  function laneRuns(points, taken) {
    const runs = [];
    for (let i = 1; i < points.length; i++) {
      const piece = `${points[i - 1]}${points[i]}`, before = taken.get(piece) ?? 0;
      const lane = Math.ceil(before / 2) * (before % 2 ? 1 : -1);
      taken.set(piece, before + 1);
      if (runs.at(-1)?.lane !== lane) runs.push({ lane, points: [points[i - 1]] });
      runs.at(-1).points.push(points[i]);
    }
    return runs;
  }

  // The middle of the longest stretch that the fewest routes take.
  function ownSpot(points, users) {
    const fewest = points.reduce((least, point) => Math.min(least, users.get(String(point))), Infinity);
    let best = [], run = [];
    const length = (stretch) => (stretch.length ? stretch[0].distanceTo(stretch.at(-1)) : -1);
    for (const point of [...points, null]) {
      if (point && users.get(String(point)) === fewest) run.push(point);
      else [best, run] = [length(run) > length(best) ? run : best, []];
    }
    return fewest <= 2 && best.length > 2 ? best[best.length >> 1] : null;
  }

  // An entry is {route, method, tag, colour, times}. `events` has hover(entry or null) and choose(entry).
  navproto.Lines = class {
    constructor(map, events) {
      this.map = map;
      this.events = events;
      this.group = L.layerGroup().addTo(map);
      this.drawn = new Map();
      map.on("zoomend resize", () => this.place());
    }

    show(entries) {
      this.group.clearLayers();
      this.drawn.clear();
      const courses = entries.map(({ route }) => route.geometry.coordinates.map(([lon, lat]) => L.latLng(lat, lon)));
      const users = new Map(), taken = new Map();
      for (const key of courses.flatMap((points) => [...new Set(points.map(String))])) users.set(key, (users.get(key) ?? 0) + 1);
      entries.forEach((entry, i) => {
        const hasLane = i < (entries.length > MOST_LANES ? 5 : MOST_LANES);
        const runs = laneRuns(courses[i], hasLane ? taken : new Map());
        const casing = L.polyline([], { color: "#fff", className: "np-casing", interactive: false });
        const line = L.polyline([], { color: entry.colour, className: "np-line", interactive: false, dashArray: entry.dashed ? "7 7" : null });
        const target = L.polyline([], { opacity: 0, weight: 12, className: "np-target", bubblingMouseEvents: false });
        const chip = this.chip(entry, hasLane && ownSpot(courses[i], users));
        for (const layer of [target, chip].filter(Boolean)) {
          layer.on({ click: () => this.events.choose(entry), mouseover: () => this.events.hover(entry), mouseout: () => this.events.hover(null) });
        }
        this.drawn.set(entry, { points: courses[i], runs, hasLane, casing, line, target, chip });
      });
      // Only these hit areas take the pointer, and they never move, so raising a line cannot end a hover.
      for (const { target } of [...this.drawn.values()].reverse()) this.group.addLayer(target);
      for (const { casing, line, chip } of this.drawn.values()) for (const layer of [casing, line, chip]) if (layer) this.group.addLayer(layer);
      this.markThroughNodes(entries);
      this.place();
    }

    chip(entry, spot) {
      if (!spot) return null;
      const chip = coloured(el("span", "np-chip", el("b", "", entry.tag), el("span", "", entry.times.duration)), entry.colour);
      chip.ariaHidden = true; // the card says the same
      return L.marker(spot, { icon: icon(chip), keyboard: false });
    }

    markThroughNodes(entries) {
      const nodes = new Map(entries.filter((e) => e.method === "tmps" && e.route.through).map((e) => [String(e.route.through), e.route.through]));
      for (const node of nodes.values()) {
        this.group.addLayer(L.marker(node, { icon: icon(el("span", "np-through")), keyboard: false }).bindTooltip("TMPS through-node"));
      }
    }

    place() {
      const chips = [], room = this.map.getSize().x < NARROW_PX ? NUMBER_PX : CHIP_PX;
      for (const { runs, casing, line, target, chip } of this.drawn.values()) {
        const course = runs.flatMap(({ lane, points }) => shifted(this.map, points, lane * LANE_PX));
        for (const layer of [casing, line, target]) layer.setLatLngs(course);
        if (!chip) continue;
        const spot = this.map.project(chip.getLatLng());
        const crowded = chips.some(({ x, y }) => Math.abs(x - spot.x) < room.x && Math.abs(y - spot.y) < room.y);
        chip.getElement().classList.toggle("np-crowded", crowded);
        chip.getElement().classList.toggle("np-brief", room === NUMBER_PX);
        if (!crowded) chips.push(spot);
      }
    }

    raise(front) {
      for (const entry of [...[...this.drawn.keys()].reverse().filter((other) => other !== front), front]) {
        const { casing, line, chip, hasLane } = this.drawn.get(entry);
        const active = entry === front;
        casing.setStyle({ weight: active ? 8 : 5.5, opacity: active || hasLane ? 1 : 0 }).bringToFront();
        line.setStyle({ weight: active ? 6 : hasLane ? 3.5 : 2, opacity: active ? 1 : 0.85 }).bringToFront();
        for (const path of [casing, line]) path.getElement().classList.toggle("np-active", active);
        chip?.setZIndexOffset(active ? 500 : 0).getElement().classList.toggle("np-active", active);
      }
    }

    bounds(entries) {
      return L.latLngBounds(entries.flatMap((entry) => this.drawn.get(entry).points));
    }
  };
})();
