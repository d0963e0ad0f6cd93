// How the city's own water, parks, railways, streets and names look. backdrop.py describes the data.
(() => {
  const WATER = "#aed3e8";
  // Widths are pixels at zoom 15. A kind is drawn from the zoom `from`, and named from the zoom `named`.
  const AREAS = { sea: WATER, park: "#d2e8c4", wood: "#c6e0b8", water: WATER };
  const LINES = {
    coast: { colour: "#8dbbd6", width: 1.2, least: 1, from: 0 },
    stream: { colour: WATER, width: 1.6, least: 0.8, from: 12.5, named: 15.5 },
    river: { colour: WATER, width: 6, least: 1.8, from: 0, named: 11 },
    rail: { colour: "#b0afb4", width: 1, least: 0.8, from: 9, ties: 15.5 },
  };
  // By level; 0 is a motorway, and the last a path.
  const STREETS = [
    { fill: "#f3cfab", edge: "#d3a97e", width: 6.5, from: 0, named: 11 },
    { fill: "#f7e0b8", edge: "#d6bb88", width: 6, from: 0, named: 11 },
    { fill: "#fcf1cb", edge: "#d6c697", width: 5.5, from: 0, named: 11 },
    { fill: "#fdfae6", edge: "#cfc9ab", width: 5, from: 9, named: 12 },
    { fill: "#ffffff", edge: "#cbc8be", width: 4.5, from: 10, named: 13.5 },
    { fill: "#ffffff", edge: "#d8d5cc", width: 3, from: 11.5, named: 15 },
    { fill: "#fbfaf7", edge: "#dedbd3", width: 1.5, from: 14, named: 17 },
    { dashed: "#b3a08c", width: 0.9, from: 13.5, named: 17 },
  ];
  const NAMES = {
    city: ["700 14px", "#3f444c"],
    town: ["600 12.5px", "#4b505a"],
    district: ["600 11px", "#5f6577"],
    water: ["italic 11.5px", "#2c6488"],
    park: ["italic 11px", "#3d6b35"],
  };
  const DAY = { land: "#f1efe9", areas: AREAS, lines: LINES, streets: STREETS };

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
  function drawScenery(context, pathOfKind, zoom, { areas, lines }) {
    for (const [kind, colour] of Object.entries(areas)) {
      context.fillStyle = colour;
      context.fill(pathOfKind(kind));
    }
    for (const [kind, { colour, width, least, from, ties }] of Object.entries(lines)) {
      if (zoom < from) continue;
      const path = pathOfKind(kind), pixels = Math.max(widthAt(width, Math.min(zoom, 17)), least);
      stroke(context, path, colour, pixels);
      if (zoom >= ties) stroke(context, path, colour, pixels + 3, [1, 11]);
    }
  }

  function drawStreets(context, pathOfKind, zoom, { streets }) {
    const drawn = streets.flatMap((style, level) => (zoom >= style.from ? [{ ...style, path: pathOfKind(level), pixels: widthAt(style.width, zoom) }] : [])).reverse();
    for (const { path, dashed, pixels } of drawn) if (dashed) stroke(context, path, dashed, Math.min(pixels, 2), pixels < 1 ? [] : [4, 2.5]);
    for (const { path, dashed, edge, pixels } of drawn) if (!dashed) stroke(context, path, edge, pixels + (pixels < 1.2 ? 0.2 : 1.4));
    for (const { path, dashed, fill, pixels } of drawn) if (!dashed && pixels >= 1.2) stroke(context, path, fill, pixels);
  }

  function draw(context, pathOfKind, zoom, look = DAY) {
    drawScenery(context, pathOfKind, zoom, look);
    drawStreets(context, pathOfKind, zoom, look);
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

  navproto.ground = { DAY, project, decode, pathOf, stroke, draw, nameSpots, nameLines };
})();
