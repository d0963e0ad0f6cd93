// Ties the map and the panel together, for the saved map and the live page alike.
(() => {
  const { el, icon } = navproto;
  // Okabe and Ito's palette, whose colours stay apart under colour blindness.
  const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222"];
  const TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
  const STEP_ZOOM = 17;

  navproto.pin = (letter, point, label, options) =>
    L.marker(point, { icon: icon(el("span", "np-pin", letter === +letter ? String.fromCharCode(65 + letter) : letter)), title: label, zIndexOffset: 1000, ...options });

  navproto.Viewer = class {
    constructor(map, container) {
      this.map = map;
      Object.assign(map.options, { zoomSnap: 0.25, minZoom: 5, maxZoom: 19 });
      map.attributionControl.setPrefix("navproto").addAttribution('© <a href="https://www.openstreetmap.org/copyright" target="_blank" rel="noopener">OpenStreetMap</a> contributors');
      L.control.scale().addTo(map);
      this.backdrop = new navproto.Backdrop(map);
      const hover = (entry) => this.raise(entry ?? this.chosen);
      const choose = (entry) => this.choose(entry);
      this.lines = new navproto.Lines(map, { hover, choose: (entry) => (choose(entry), this.panel.reveal(entry)) });
      this.panel = new navproto.Panel(container, { hover, choose, step: (entry, step) => (choose(entry), this.zoomTo(step)) });
      this.stepMark = L.marker([0, 0], { icon: icon(el("span", "np-here")), interactive: false, keyboard: false });
      this.addTools();
    }

    addTools() {
      const tiles = L.tileLayer(TILES, { maxZoom: 19 });
      const fit = el("button", "", "Fit");
      fit.title = "Show the whole trip";
      fit.addEventListener("click", () => this.fit());
      const toggle = el("button", "", "Tiles");
      toggle.title = "OpenStreetMap tiles need the internet, and a page opened from a web server";
      toggle.setAttribute("aria-pressed", false);
      toggle.addEventListener("click", () => {
        this.map.hasLayer(tiles) ? tiles.remove() : tiles.addTo(this.map);
        toggle.setAttribute("aria-pressed", this.map.hasLayer(tiles));
      });
      const tools = el("div", "np-tools leaflet-bar", fit, toggle);
      L.DomEvent.disableClickPropagation(tools);
      Object.assign(L.control({ position: "topright" }), { onAdd: () => tools }).addTo(this.map);
    }

    // `trips` are results of the JSON API; any after the first is drawn dashed beside it.
    show(trips) {
      let count = 0;
      const entries = trips.flatMap(({ method, routes }, t) =>
        routes.map((route, i) => ({
          route, method,
          tag: (t ? method[0].toUpperCase() : "") + route.rank,
          colour: COLOURS[count++ % COLOURS.length],
          dashed: t > 0,
          heading: trips.length > 1 && i === 0 && (method === "tmps" ? "TMPS" : method[0].toUpperCase() + method.slice(1)),
        })),
      );
      this.chosen = this.front = null;
      this.stepMark.remove();
      this.panel.show(entries, [...new Set(trips.flatMap((trip) => trip.warnings))]);
      this.lines.show(entries);
      if (entries.length) this.choose(entries[0]);
    }

    choose(entry) {
      if (entry !== this.chosen) this.stepMark.remove();
      this.chosen = entry;
      this.panel.mark(entry);
      this.raise(entry);
    }

    raise(entry) {
      if (!entry || entry === this.front) return;
      this.front = entry;
      this.lines.raise(entry);
      this.panel.raise(entry);
    }

    zoomTo(step) {
      this.stepMark.setLatLng(step.location).addTo(this.map);
      this.map.setView(step.location, STEP_ZOOM);
    }

    fit() {
      if (this.chosen) this.map.fitBounds(this.lines.bounds(), { padding: [44, 44], maxZoom: STEP_ZOOM, animate: false });
    }
  };

  navproto.showSaved = (map, { trip, backdrop }) => {
    const stops = [trip.origin, ...trip.via, trip.destination];
    const letter = (i) => String.fromCharCode(65 + i);
    const heading = el("h1", "np-stops", ...stops.map((stop, i) => el("span", "", el("span", "np-pin", letter(i)), stop.label)));
    const panel = el("aside", "np-panel", heading);
    document.documentElement.lang = "en";
    document.body.classList.add("np-page");
    map.getContainer().classList.add("np-map");
    document.body.prepend(panel);
    map.invalidateSize();
    const viewer = new navproto.Viewer(map, panel);
    stops.forEach((stop, i) => navproto.pin(letter(i), [stop.lat, stop.lon], stop.label, { keyboard: false }).addTo(map));
    viewer.show([trip]);
    viewer.fit();
    viewer.backdrop.setData(backdrop);
    // A notebook may lay the page out only after it has loaded.
    if (!map.getSize().y) map.once("resize", () => viewer.fit());
    navproto.viewer = viewer;
  };
})();
