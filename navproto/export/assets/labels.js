// Names on the backdrop, placed so that none overlaps another. The first to ask gets the room.
(() => {
  const SAME_NAME_PX = 320;
  const TRY_EVERY_PX = 110;
  const CELL_PX = 14;

  // Places along a line where a label of this width lies straight.
  function* straightSpots(pixels, width) {
    const corners = L.LineUtil.simplify(pixels, 4);
    for (let i = 1; i < corners.length; i++) {
      const [a, b] = corners[i - 1].x < corners[i].x ? [corners[i - 1], corners[i]] : [corners[i], corners[i - 1]];
      const length = a.distanceTo(b);
      const count = length < 0.8 * width ? 0 : Math.min(Math.ceil(length / TRY_EVERY_PX), 200);
      for (let n = 0; n < count; n++) {
        yield [a.add(b.subtract(a).multiplyBy((n + 0.5) / count)), Math.atan2(b.y - a.y, b.x - a.x)];
      }
    }
  }

  navproto.Labels = class {
    // `view` bounds the part of the canvas that is seen.
    constructor(view) {
      this.view = view;
      this.taken = new Set();
      this.placed = new Map();
    }

    drawOn(context) {
      this.context = Object.assign(context, { textAlign: "center", textBaseline: "middle", lineWidth: 3.5, lineJoin: "round", strokeStyle: "#fffffff2" });
    }

    style(font, colour) {
      Object.assign(this.context, { font: `${font} system-ui, sans-serif`, fillStyle: colour });
    }

    // A line's name may stand anywhere along it, so it is set only where all of it is seen.
    along(name, pixels) {
      const { width } = this.context.measureText(name);
      for (const [centre, angle] of straightSpots(pixels, width)) {
        const half = L.point(Math.cos(angle), Math.sin(angle)).multiplyBy(width / 2);
        if (this.view.contains(L.bounds(centre.subtract(half), centre.add(half)))) this.at(name, centre, angle);
      }
    }

    at(name, centre, angle = 0) {
      const { context, taken, placed } = this;
      if (placed.get(name)?.some((other) => other.distanceTo(centre) < SAME_NAME_PX)) return;
      const reach = context.measureText(name).width / 2 + 8, cells = [];
      for (let d = -reach; d <= reach; d += CELL_PX / 2) {
        const x = (centre.x + d * Math.cos(angle)) / CELL_PX, y = (centre.y + d * Math.sin(angle)) / CELL_PX;
        for (const dx of [0, 1]) for (const dy of [0, 1]) cells.push(`${Math.floor(x) + dx},${Math.floor(y) + dy}`);
      }
      if (cells.some((cell) => taken.has(cell))) return;
      cells.forEach((cell) => taken.add(cell));
      placed.set(name, [...(placed.get(name) ?? []), centre]);
      this.write(name, centre, angle);
    }

    write(name, centre, angle) {
      const { context } = this;
      context.save();
      context.translate(centre.x, centre.y);
      context.rotate(angle);
      context.strokeText(name, 0, 0);
      context.fillText(name, 0, 0);
      context.restore();
    }
  };
})();
