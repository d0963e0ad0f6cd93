// A saved map of plain shapes with a legend, such as reach or matched traces.
(() => {
  const { el, coloured, pin } = navproto;

  // A shape is a GeoJSON geometry and its tooltip.
  navproto.shapeLayer = ({ colour, shapes, dashed }, options) =>
    L.featureGroup(shapes.map(([geometry, tooltip]) => {
      const area = geometry.type.endsWith("Polygon");
      const style = { color: colour, weight: area ? 1.5 : dashed ? 2 : 4, opacity: 0.85, fillOpacity: area ? 0.22 : 0.9, dashArray: dashed ? "4 5" : null };
      const dot = (_, point) => L.circleMarker(point, { radius: 2, ...style, ...options });
      const shape = L.GeoJSON.geometryToLayer(geometry, { ...style, ...options, pointToLayer: dot });
      return tooltip ? shape.bindTooltip(el("span", "", tooltip), { sticky: true }) : shape;
    }));

  navproto.swatch = (colour) => coloured(el("span", "np-swatch"), colour);

  navproto.showLayers = (map, { title, layers, pins, warnings, backdrop, bounds, terms }) => {
    Object.assign(navproto.terms, terms);
    navproto.adoptPage(map, "np-bare");
    const base = new navproto.BaseMap(map);
    const renderer = L.canvas({ tolerance: 4 }); // thousands of traces would be slow as SVG
    const rows = layers.map((layer) => {
      const drawn = navproto.shapeLayer(layer, { renderer }).addTo(map);
      const box = Object.assign(el("input"), { type: "checkbox", checked: true });
      box.addEventListener("change", () => (box.checked ? drawn.addTo(map) : drawn.remove()));
      return el("label", "", box, navproto.swatch(layer.colour), layer.name);
    });
    base.addControl("bottomright", el("div", "np-legend leaflet-bar", el("h1", "", title), ...rows, navproto.warnings(warnings)));
    pins.forEach(([lat, lon, label], i) => pin(i, [lat, lon], label).addTo(map));
    base.frame(L.latLngBounds(bounds));
    base.backdrop.setData(backdrop);
    navproto.base = base;
  };
})();
