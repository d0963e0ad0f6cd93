// How far one gets from the first stop, or from where it can be reached.
import { changed, get } from "./api.js";
import { SIZES } from "./modes.js";
import { offerDownload } from "./sharing.js";

const { el, say, shapeLayer, swatch, warnings } = navproto;
const COLOURS = ["#0072b2", "#009e73", "#e69f00", "#d55e00", "#cc79a7", "#56b4e9"];
const EDGE_COLOUR = "#c4001a";
const SHARED_OPTIONS = ["mode", ...SIZES, "optimize", "avoid", "avoid_street", "familiar_street", "arriving"];
const toggle = document.getElementById("show-reach"), section = document.getElementById("reach");
const result = document.getElementById("reach-result");

export class Reach {
  constructor(base, onChange) {
    this.base = base;
    this.areas = L.layerGroup().addTo(base.map);
    toggle.addEventListener("click", () => (this.turn(!this.on), onChange()));
  }

  turn(on) {
    this.on = toggle.ariaPressed = on;
    section.hidden = !on;
    document.body.classList.toggle("np-reaching", on);
  }

  async ask(pageQuery) {
    const minutes = section.querySelector("input").value.split(/[\s,;]+/).filter(Boolean).join(",");
    const shared = [...pageQuery].filter(([name]) => SHARED_OPTIONS.includes(name));
    const query = changed(shared, { place: pageQuery.get("origin"), minutes: minutes || null, depart: pageQuery.get("depart") ?? pageQuery.get("arrive_by") });
    return { query, reach: await get("api/reach", query) };
  }

  clear() {
    this.areas.clearLayers();
    result.replaceChildren();
  }

  show({ query, reach }, { stay }) {
    // Drawn as one shape with the area before it, each area has that as its hole, so colours do not mix.
    const bands = reach.features.map(({ geometry, properties }, i, all) => ({
      geometry: { type: "MultiPolygon", coordinates: [...geometry.coordinates, ...(all[i - 1]?.geometry.coordinates ?? [])] },
      name: say("{0} min", properties.minutes),
      colour: COLOURS[i % COLOURS.length],
    }));
    for (const { geometry, colour } of bands.toReversed()) shapeLayer({ colour, shapes: [[geometry]] }, { interactive: false, className: "np-reach" }).addTo(this.areas);
    if (reach.map_edge) shapeLayer({ colour: EDGE_COLOUR, shapes: [[reach.map_edge]] }, { interactive: false, className: "np-map-edge" }).addTo(this.areas);
    const edgeKey = reach.map_edge ? el("p", "np-edge-key", swatch(EDGE_COLOUR), say("Cut off by the edge of the map")) : "";
    const links = [["geojson", "GeoJSON"], ["html", "HTML"]].map(([format, name]) => {
      const link = el("a", "", name);
      link.dataset.format = format;
      offerDownload(link, "api/reach", query, "reach");
      return link;
    });
    const legend = el("ul", "", ...bands.map(({ name, colour }) => el("li", "", swatch(colour), name)));
    result.replaceChildren(warnings(reach.warnings), legend, edgeKey, el("p", "np-downloads", say("Download:"), ...links));
    const [west, south, east, north] = reach.bbox;
    this.base.frame(L.latLngBounds([south, west], [north, east]), { stay });
  }
}
