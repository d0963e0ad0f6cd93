// From the form to what is shown: asks for routes or reach, and keeps the pins and the URL in step.
import { changed, get } from "./api.js";
import { followView } from "./backdrop.js";
import { Candidates } from "./candidates.js";
import { chosenIn, currentQuery, markShown, rememberChoice, visit } from "./history.js";
import { myLocation } from "./location.js";
import { fillOptions, readOptions } from "./options.js";
import { Reach } from "./reach.js";
import { offerRoute } from "./sharing.js";
import { announce, complain, tell } from "./status.js";
import { Stops } from "./stops.js";

const { button, pin, plain, say, terms } = navproto;
// Names in the URL that are the page's own, and not the route API's.
const PAGE_ONLY = { compare: null, reach: null, minutes: null, arriving: null };
const allRoutes = document.getElementById("all-routes");

export class Planner {
  // `heartland` is the part of the `cityBounds` where the roads are.
  constructor(city, cityBounds, heartland, map) {
    Object.assign(this, { city, cityBounds, heartland, map, asked: 0, readyModes: new Set([null]) });
    const [heading, panel, bar] = [".np-stops", ".np-panel", ".np-bar"].map((part) => document.querySelector(part));
    this.viewer = new navproto.Viewer(map, { heading, panel, bar }, (entry) => this.chose(entry));
    this.viewer.panel.footnote.after(allRoutes);
    this.showWaysOfMode = followView(map, this.viewer.base.backdrop, cityBounds);
    this.pins = L.layerGroup().addTo(map);
    this.reach = new Reach(this.viewer.base, () => this.plan());
    const candidates = () => new Candidates(this.viewer.base, heartland.getCenter(), () => this.stops);
    this.namesakes = candidates();
    this.stops = new Stops({ candidates: candidates(), onChange: (how) => this.plan(how), onLocate: (stop) => this.locate(stop) });
  }

  get stopsInUse() {
    return this.reach.on ? [this.stops.first] : this.stops.filled;
  }

  // Shows what the URL asks for.
  open() {
    const query = currentQuery();
    this.stops.fill(query);
    fillOptions(query, { blank: !this.stops.filled.length });
    this.reach.turn(query.has("reach"));
    return this.show(this.read(), {});
  }

  read() {
    const query = new URLSearchParams([...this.stops.read(), ...readOptions()]);
    return changed(query, { reach: this.reach.on ? "true" : null, lang: currentQuery().get("lang") });
  }

  // Shows what the form asks for. `stay` keeps the view, and `again` asks anew for the same trip.
  plan({ stay = false, again = false, adjusting = false } = {}) {
    const query = this.read();
    if (String(query) === this.showing && (this.busy || !again)) return this.showPins(); // their letters may have moved
    visit(query, { adjusting });
    this.show(query, { stay });
  }

  async show(query, view) {
    const turn = ++this.asked, reaching = this.reach.on;
    const stops = this.stopsInUse, values = stops.map((stop) => stop.value);
    const whole = query.has("origin") && (reaching || query.has("destination"));
    this.showing = String(query);
    this.setBusy(whole);
    this.showWaysOfMode();
    if (whole && !this.readyModes.has(query.get("mode"))) tell(say("Preparing the map for this mode of travel…"));
    else if (whole && reaching) tell(say("Working out the reach…"));
    const answer = whole && (await (reaching ? this.reach.ask(query) : this.askRoutes(query)).catch((error) => error));
    if (!answer || answer instanceof Error) await Promise.all(stops.map((stop) => stop.findPoint()));
    if (turn !== this.asked) return;
    this.setBusy(false);
    this.reach.clear();
    this.namesakes.clear();
    tell();
    if (!answer || answer instanceof Error) {
      this.showNothing(answer);
    } else {
      const places = reaching ? this.showReach(answer, view) : this.showRoutes(answer, view);
      // A box may have been typed in meanwhile.
      stops.forEach((stop, i) => stop.value === values[i] && stop.resolved(places[i]));
      document.title = `${places.map((place) => plain(place.label)).join(" → ")} · navproto`;
      this.readyModes.add(query.get("mode"));
      markShown();
    }
    this.showPins();
  }

  setBusy(busy) {
    this.busy = document.querySelector(".np-panel").ariaBusy = busy;
    document.body.classList.toggle("np-busy", busy);
  }

  async askRoutes(pageQuery) {
    const query = changed(pageQuery, { ...PAGE_ONLY, lang: terms.lang }), queries = [query];
    if (pageQuery.has("compare") && query.get("method") !== "tmps") {
      const most = Math.max(Math.floor(this.city.max_k.tmps / (query.getAll("via").length + 1)), 1);
      queries.push(changed(query, { method: "tmps", k: Math.min(query.get("k") ?? 5, most) }));
    }
    return { queries, trips: await Promise.all(queries.map((asked) => get("api/route", asked))) };
  }

  showRoutes({ queries, trips }, view) {
    const { viewer } = this, wanted = currentQuery(), [trip] = trips;
    // "Now" is pinned, so that a download is of the same moment.
    this.queries = queries.map((query) => changed(query, trip.arrive_by ? { arrive_by: trip.arrive_by } : { depart: trip.depart }));
    this.trip = trip;
    allRoutes.hidden = false;
    viewer.show(trips, view);
    const chosen = chosenIn(wanted, viewer.entries);
    if (chosen) viewer.pick(chosen);
    else tell(say("The route that was chosen is not among the best now. These are."));
    announce(say("Routes found: {0}. The first takes {1}.", viewer.entries.length, viewer.entries[0].times.duration));
    const halts = navproto.haltsOf(trip);
    return [trip.origin, ...trip.via, trip.destination].map((place, i) => ({ ...place, street: halts[i]?.name }));
  }

  chose(entry) {
    this.chosen = { query: this.queries[entry.dashed ? 1 : 0], trip: this.trip, route: entry.route };
    offerRoute(this.chosen.query, entry.route);
    // While the next trip is on its way, the URL is already that one's.
    if (!this.busy) rememberChoice(entry);
  }

  clearRoutes() {
    this.viewer.show([]);
    allRoutes.hidden = true;
  }

  showReach(answer, view) {
    this.clearRoutes();
    this.reach.show(answer, view);
    announce(say("The reach is drawn on the map."));
    return [answer.reach.place];
  }

  showNothing(error) {
    this.clearRoutes();
    document.title = `${this.city.city} · navproto`;
    const known = this.stops.filled.map((stop) => stop.point).filter((point) => point && this.cityBounds.contains(point));
    this.viewer.base.frame(this.heartland, { stay: this.stops.filled.length > 0 });
    if (known.length) this.map.panInside(known[0], { padding: [30, 30] });
    const unclear = error?.candidates?.length && this.stops.all.find((stop) => stop.value === error.text);
    if (unclear) this.offer(unclear, error.candidates);
    else if (error) complain(error.message);
    else if (this.stops.first.value) tell(say("Where to? Type a place, or click the map."));
    else tell(say(this.reach.on || this.stops.last.value ? "From where? Type a place, or click the map." : "Type two addresses, or click the map twice."));
  }

  offer(stop, candidates) {
    const pick = (place) => (stop.setPlace(place), this.plan());
    const choices = this.namesakes.show(candidates, stop, pick).map((row, i) => button("", () => pick(candidates[i]), ...row));
    tell(say("“{0}” fits several places. Which one?", stop.value), ...choices);
    const bounds = this.namesakes.bounds();
    for (const { point } of this.stopsInUse) if (point && this.cityBounds.contains(point)) bounds.extend(point);
    this.viewer.base.frame(bounds);
  }

  showPins() {
    this.pins.clearLayers();
    for (const stop of this.stopsInUse.filter(({ point }) => point)) {
      const marker = pin(this.stops.all.indexOf(stop), stop.point, stop.input.value, { draggable: true }).addTo(this.pins);
      marker.on("dragend", () => this.put(stop, marker.getLatLng(), { stay: true }));
    }
  }

  put(stop, point, how) {
    stop.setPoint(point);
    this.plan(how);
  }

  async locate(stop) {
    tell(say("Finding your location…"));
    try {
      stop.setPoint(await myLocation(this.city, this.cityBounds), say("My location"));
      this.plan({ again: true });
    } catch (error) {
      complain(error.message);
    }
  }
}
