// Draws the city's own streets and their names on one canvas.
(() => {
  // By level: fill, casing, width at zoom 15, and the zooms from which it is drawn and named.
  const STYLES = [
    ["#f3c9a0", "#d3a274", 6.5, 0, 11],
    ["#f7dcae", "#d6b67c", 6, 0, 11],
    ["#fcefc0", "#d9c58a", 5.5, 0, 11],
    ["#fdf8dc", "#d3cba3", 5, 9, 12],
    ["#ffffff", "#cbc8be", 4.5, 10, 13.5],
    ["#ffffff", "#d8d5cc", 3, 11.5, 15],
    ["#fbfaf7", "#dedbd3", 1.5, 14, 17],
  ];
  const PADDING = 0.25;
  const SAME_NAME_PX = 320;
  const CELL_PX = 14;

  // Points are kept in pixels at zoom 0.
  function decode(data) {
    const byLevel = STYLES.map(() => []);
    let at = 0, lon = 0, lat = 0;
    data.sizes.forEach((size, i) => {
      const points = [];
      while (points.length < size) {
        lon += data.deltas[at++];
        lat += data.deltas[at++];
        points.push(L.CRS.EPSG3857.latLngToPoint(L.latLng(lat / data.scale, lon / data.scale), 0));
      }
      if (size) byLevel[data.levels[i]].push({ points, bounds: L.bounds(points), name: data.names[data.name_of[i]] });
    });
    const extent = (line) => line.bounds.max.distanceTo(line.bounds.min);
    byLevel.forEach((lines) => lines.sort((a, b) => extent(b) - extent(a)));
    return byLevel;
  }

  function strokeStreets(context, visible, zoom) {
    context.lineCap = context.lineJoin = "round";
    const paths = visible.map((lines) => {
      const path = new Path2D();
      for (const { pixels } of lines) pixels.forEach((p, i) => (i ? path.lineTo(p.x, p.y) : path.moveTo(p.x, p.y)));
      return path;
    });
    for (const casing of [true, false]) {
      for (let level = STYLES.length - 1; level >= 0; level--) {
        const [fill, edge, base] = STYLES[level];
        const width = base * 1.5 ** (zoom - 15);
        if (width < 1.2 && !casing) continue;
        context.strokeStyle = casing ? edge : fill;
        context.lineWidth = casing ? width + (width < 1.2 ? 0.2 : 1.4) : width;
        context.stroke(paths[level]);
      }
    }
  }

  // Places along a line where a label of this width lies straight.
  function* straightSpots(pixels, width) {
    const corners = L.LineUtil.simplify(pixels, 4);
    for (let i = 1; i < corners.length; i++) {
      const [a, b] = corners[i - 1].x < corners[i].x ? [corners[i - 1], corners[i]] : [corners[i], corners[i - 1]];
      const length = a.distanceTo(b);
      const count = length < 0.8 * width ? 0 : Math.min(Math.ceil(length / SAME_NAME_PX), 50);
      for (let n = 0; n < count; n++) {
        yield [a.add(b.subtract(a).multiplyBy((n + 0.5) / count)), Math.atan2(b.y - a.y, b.x - a.x)];
      }
    }
  }

  function labelStreets(context, visible, zoom) {
    const taken = new Set(), placed = new Map();
    context.textAlign = "center";
    context.textBaseline = "middle";
    context.lineWidth = 3;
    context.strokeStyle = "#fffffff0";
    context.fillStyle = "#55534c";
    visible.forEach((lines, level) => {
      context.font = `${level < 4 ? 11.5 : 10.5}px system-ui, sans-serif`;
      for (const { name, pixels } of zoom >= STYLES[level][4] ? lines : []) {
        if (!name) continue;
        const width = context.measureText(name).width;
        for (const [centre, angle] of straightSpots(pixels, width)) {
          if (placed.get(name)?.some((other) => other.distanceTo(centre) < SAME_NAME_PX)) continue;
          const cells = [];
          for (let d = -width / 2 - 8; d <= width / 2 + 8; d += CELL_PX / 2) {
            const x = (centre.x + d * Math.cos(angle)) / CELL_PX, y = (centre.y + d * Math.sin(angle)) / CELL_PX;
            for (const dx of [0, 1]) for (const dy of [0, 1]) cells.push(`${Math.floor(x) + dx},${Math.floor(y) + dy}`);
          }
          if (cells.some((cell) => taken.has(cell))) continue;
          cells.forEach((cell) => taken.add(cell));
          placed.set(name, [...(placed.get(name) ?? []), centre]);
          context.save();
          context.translate(centre.x, centre.y);
          context.rotate(angle);
          context.strokeText(name, 0, 0);
          context.fillText(name, 0, 0);
          context.restore();
        }
      }
    });
  }

  navproto.Backdrop = class {
    constructor(map) {
      this.map = map;
      this.byLevel = [];
      this.canvas = navproto.el("canvas", "np-backdrop");
      map.createPane("backdrop").style.zIndex = 150; // under the optional tiles
      this.overlay = L.svgOverlay(this.canvas, [[0, 0], [0, 0]], { pane: "backdrop" }).addTo(map);
      map.on("moveend", () => this.draw());
    }

    setData(data) {
      this.byLevel = decode(data);
      this.draw();
    }

    draw() {
      const { map, canvas } = this;
      const zoom = map.getZoom(), scale = 2 ** zoom, view = map.getPixelBounds();
      const margin = view.getSize().multiplyBy(PADDING).round();
      const min = view.min.subtract(margin), max = view.max.add(margin), size = max.subtract(min);
      const area = L.bounds(min.divideBy(scale), max.divideBy(scale));
      const sharpness = Math.min(window.devicePixelRatio || 1, 2);
      canvas.width = size.x * sharpness;
      canvas.height = size.y * sharpness;
      const context = canvas.getContext("2d");
      context.scale(sharpness, sharpness);
      const visible = STYLES.map((style, level) =>
        (zoom >= style[3] ? (this.byLevel[level] ?? []) : [])
          .filter((line) => area.intersects(line.bounds))
          .map(({ name, points }) => ({ name, pixels: points.map((p) => L.point(p.x * scale - min.x, p.y * scale - min.y)) })),
      );
      strokeStreets(context, visible, zoom);
      labelStreets(context, visible, zoom);
      this.overlay.setBounds(L.latLngBounds(map.unproject(min), map.unproject(max)));
    }
  };
})();
