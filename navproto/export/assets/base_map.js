// What every map has: the backdrop, the credit, a scale, and buttons to see the whole and to load tiles.
(() => {
  const { el, icon } = navproto;
  const TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
  const CREDIT = '© <a href="https://www.openstreetmap.org/copyright" target="_blank" rel="noopener">OpenStreetMap</a> contributors';

  navproto.BaseMap = class {
    constructor(map) {
      this.map = map;
      Object.assign(map.options, { zoomSnap: 0.25, minZoom: 5, maxZoom: 19 });
      map.attributionControl.setPrefix(false).addAttribution(CREDIT);
      L.control.scale().addTo(map);
      this.backdrop = new navproto.Backdrop(map);
    }

    addControl(position, element) {
      L.DomEvent.disableClickPropagation(element).disableScrollPropagation(element);
      Object.assign(L.control({ position }), { onAdd: () => element }).addTo(this.map);
    }

    frame(bounds) {
      this.map.fitBounds(bounds, { padding: [30, 30], maxZoom: 17, animate: false });
    }
  };
})();
