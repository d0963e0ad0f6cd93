// Ties the map and the panel together, for the saved map and the live page alike.
(() => {
  const { el, button, letter, pin, say } = navproto;
  // Okabe and Ito's palette, whose colours stay apart under colour blindness.
  navproto.COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222"];
  const STEP_ZOOM = 17;

  const stopsOf = (trip) => [trip.origin, ...trip.via, trip.destination];

  // The step at each stop, where the route meets the road.
  navproto.haltsOf = (trip) => trip.routes[0].steps.filter(({ type }, i) => i === 0 || type === "arrive");

  function walksOf(trip) {
    const stops = stopsOf(trip);
    return navproto.haltsOf(trip).map(({ location }, i) => [location, [stops[i].lat, stops[i].lon]]);
  }

  function entriesOf(trips) {
    const title = ({ method }) => (method === "tmps" ? "TMPS" : method[0].toUpperCase() + method.slice(1));
    const entries = trips.flatMap((trip, t) =>
      trip.routes.map((route, i) => ({
        route,
        method: trip.method,
        times: navproto.times(route, trip),
        tag: (t ? title(trip)[0] : "") + route.rank,
        dashed: t > 0,
        heading: trips.length > 1 && i === 0 && title(trip),
      })),
    );
    return entries.map((entry, i) => ({ ...entry, colour: navproto.COLOURS[i % navproto.COLOURS.length] }));
  }

  // It fills the `heading`, the `panel` and the `bar` of buttons, and calls `onChoose` with the chosen entry.
  navproto.Viewer = class {
    constructor(map, { heading, panel, bar }, onChoose = () => {}) {
      Object.assign(this, { map, heading, bar, onChoose, scroller: panel, base: new navproto.BaseMap(map) });
      const hover = (entry) => this.raise(entry ?? this.chosen);
      const choose = (entry) => this.choose(entry);
      this.lines = new navproto.Lines(map, { hover, choose: (entry) => this.pick(entry) });
      this.panel = new navproto.Panel(panel, { hover, choose, step: (entry, step) => (choose(entry), this.showStep(entry, step)) });
      this.arrow = new navproto.StepArrow(map);
      this.walks = L.polyline([], { color: "#1c2024", weight: 3, dashArray: "0.1 6", interactive: false }).addTo(map);
      this.stepsButton = button("np-primary", () => this.read(!this.reading));
      bar.prepend(this.stepsButton);
      bar.append(button("", () => print(), say("Print")));
      addEventListener("beforeprint", () => this.preparePrint());
      addEventListener("afterprint", () => this.base.fit());
    }

    // `trips` are results of the JSON API; any after the first is drawn dashed beside it. `stay` keeps the view.
    show(trips, { stay = false } = {}) {
      navproto.terms.units = trips[0]?.units ?? navproto.terms.units;
      this.base.showScale();
      this.entries = entriesOf(trips);
      this.chosen = this.front = null;
      this.clearStep();
      this.bar.hidden = !trips.length;
      this.panel.show(this.entries, [...new Set(trips.flatMap((trip) => trip.warnings))]);
      this.lines.show(this.entries);
      this.walks.setLatLngs(trips.length ? walksOf(trips[0]) : []);
      this.read(false);
      if (!trips.length) return this.heading.replaceChildren();
      const stops = stopsOf(trips[0]), { depart } = trips[0];
      this.heading.replaceChildren(...stops.map((stop, i) => el("span", "", letter(i), stop.label)), depart ? el("small", "", navproto.departure(trips[0])) : "");
      this.choose(this.entries[0]);
      this.base.frame(this.lines.bounds(this.entries).extend(stops.map((stop) => [stop.lat, stop.lon])), { stay });
    }

    choose(entry) {
      if (entry !== this.chosen) this.clearStep();
      this.chosen = entry;
      this.panel.mark(entry);
      this.raise(entry);
      this.onChoose(entry);
    }

    // Chooses from outside the panel, which then scrolls to the card.
    pick(entry) {
      this.choose(entry);
      this.panel.reveal(entry);
    }

    raise(entry) {
      if (!entry || entry === this.front) return;
      this.front = entry;
      this.lines.raise(entry);
      this.panel.raise(entry);
    }

    // Gives the whole panel to the chosen route and its steps, or back to all the routes.
    read(reading) {
      this.reading = reading;
      document.body.classList.toggle("np-reading", reading);
      this.stepsButton.textContent = say(reading ? "Routes" : "Steps");
      this.scroller.scrollTop = 0;
      if (this.chosen && !reading) this.panel.reveal(this.chosen);
    }

    showStep(entry, step) {
      this.panel.markStep(step);
      this.map.setView(step.location, STEP_ZOOM);
      this.arrow.show(entry.route, step);
    }

    clearStep() {
      this.panel.markStep(null);
      this.arrow.clear();
    }

    // The browser has not laid the sheet out yet, so the map takes its printed size by a class.
    preparePrint() {
      this.raise(this.chosen);
      document.body.classList.add("np-paper");
      this.base.fit(this.chosen ? this.lines.bounds([this.chosen]) : undefined);
      document.body.classList.remove("np-paper");
    }
  };

  navproto.showSaved = (map, { trip, chosen, backdrop, terms }) => {
    Object.assign(navproto.terms, terms, { lang: trip.lang });
    navproto.marks = trip.marks ?? [];
    navproto.adoptPage(map, "np-saved");
    const parts = { heading: el("h1", "np-stops"), panel: el("main", "np-panel"), bar: el("nav", "np-bar") };
    document.body.prepend(...Object.values(parts));
    const viewer = (navproto.viewer = new navproto.Viewer(map, parts));
    stopsOf(trip).forEach((stop, i) => pin(i, [stop.lat, stop.lon], stop.label).addTo(map));
    viewer.show([trip]);
    viewer.pick(viewer.entries[chosen - 1]);
    viewer.base.backdrop.setData(backdrop);
  };
})();
