// What every map has: the backdrop, the credit, a scale, and buttons to see the whole and to load tiles.
(() => {
  const { el, button, named, sign, say } = navproto;
  const TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
  const CREDIT = '© <a href="https://www.openstreetmap.org/copyright" target="_blank" rel="noopener">OpenStreetMap</a> contributors';
  const CLOSEST_FIT = 17;
  const UNDER_BUTTONS_PX = 56;

  navproto.BaseMap = class {
    constructor(map) {
      this.map = map;
      Object.assign(map.options, { zoomSnap: 0.25, minZoom: 5, maxZoom: 19 });
      map.attributionControl.setPrefix(false).addAttribution(CREDIT);
      this.backdrop = new navproto.Backdrop(map);
      this.addTools();
      this.showScale();
      Object.assign(map.getContainer(), { role: "application", ariaLabel: say("Map") });
      // Until the user moves the map, it keeps its subject in view as panels open and phones turn.
      map.on("movestart", () => (this.following = false));
      new ResizeObserver(() => this.resized()).observe(map.getContainer());
    }

    addTools() {
      const tiles = L.tileLayer(TILES, { maxZoom: 19 });
      const fit = named(button("", () => this.fit(), sign("fit")), say("Fit the whole in view"));
      const toggle = named(button("", () => {
        this.map.hasLayer(tiles) ? tiles.remove() : tiles.addTo(this.map);
        toggle.ariaPressed = this.map.hasLayer(tiles);
      }, sign("tiles")), say("Tiles from OpenStreetMap (online)"));
      toggle.ariaPressed = false;
      // Tiles have names of their own.
      tiles.on("tileload remove", ({ type }) => (this.map.getPane("names").hidden = type === "tileload"));
      this.addControl("topright", el("div", "np-tools leaflet-bar", fit, toggle));
    }

    // In the present units.
    showScale() {
      const miles = navproto.terms.units === "mi";
      this.scale?.remove();
      this.scale = L.control.scale({ metric: !miles, imperial: miles }).addTo(this.map);
    }

    addControl(position, element) {
      L.DomEvent.disableClickPropagation(element).disableScrollPropagation(element);
      Object.assign(L.control({ position }), { onAdd: () => element }).addTo(this.map);
    }

    // Names the map's subject, and shows it unless the view is to stay.
    frame(bounds, { stay = false } = {}) {
      this.subject = bounds;
      this.following = false;
      if (!stay) this.fit();
    }

    fit(bounds = this.subject) {
      this.map.invalidateSize();
      const size = this.map.getSize(), side = Math.min(48, size.x / 13);
      const room = { paddingTopLeft: [side, Math.min(UNDER_BUTTONS_PX, size.y / 4)], paddingBottomRight: [side, Math.min(side, size.y / 8)] };
      // A notebook may lay the page out only after it has loaded.
      if (bounds && size.x && size.y) this.map.fitBounds(bounds, { ...room, maxZoom: CLOSEST_FIT, animate: false });
      this.following = true;
    }

    resized() {
      this.following ? this.fit() : this.map.invalidateSize();
    }
  };

  // Turns the page that Folium writes into one of ours.
  navproto.adoptPage = (map, className) => {
    document.documentElement.lang = navproto.terms.lang;
    document.body.classList.add("np-page", className);
    map.getContainer().classList.add("np-map");
  };
})();
