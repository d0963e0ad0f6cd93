// Places to choose from. Each has a number, a line that tells it from its namesakes, and a pin.
const { distance, el, icon, letter, plain, say } = navproto;

const number = (index) => el("span", "np-pin np-candidate", index + 1);
const hasPoint = (place) => place.lat !== undefined;

export class Candidates {
  // Distances are from another of the `stops` that is known, or else from the `centre`.
  constructor(base, centre, stops) {
    Object.assign(this, { base, centre, stops, pins: L.layerGroup().addTo(base.map) });
  }

  // The content of a row for each place that the `stop` may be, and their pins, which call `onPick`.
  show(places, stop, onPick) {
    this.clear();
    const located = places.filter(hasPoint);
    located.forEach((place, i) => {
      const marker = L.marker([place.lat, place.lon], { icon: icon(number(i)), title: plain(place.label), zIndexOffset: 1500 - i, keyboard: false });
      marker.on("click", () => onPick(place)).addTo(this.pins);
      marker.getElement().addEventListener("mousedown", (event) => (event.preventDefault(), event.stopPropagation())); // keeps the focus in the box
    });
    return places.map((place) => [
      hasPoint(place) ? Object.assign(number(located.indexOf(place)), { ariaHidden: true }) : "",
      el("span", "", plain(place.label), el("small", "np-about", this.about(place, stop))),
    ]);
  }

  about(place, stop) {
    const kind = say((place.category || place.kind).replaceAll("_", " "));
    return [place.district, kind, hasPoint(place) && this.howFar(L.latLng(place.lat, place.lon), stop)].filter(Boolean).join(" · ");
  }

  howFar(point, stop) {
    const { all } = this.stops(), own = all.indexOf(stop);
    const other = all.slice(0, own).findLast((one) => one.point) ?? all.slice(own + 1).find((one) => one.point);
    if (!other) return say("{0} from the map's centre", distance(point.distanceTo(this.centre)));
    return say("{0} from {1}", distance(point.distanceTo(other.point)), letter(all.indexOf(other)).textContent);
  }

  bounds() {
    return L.latLngBounds(this.pins.getLayers().map((marker) => marker.getLatLng()));
  }

  // Moves the map only if some pin is out of sight, and never closer.
  bringIntoView() {
    const { map } = this.base, bounds = this.bounds();
    if (bounds.isValid() && !map.getBounds().contains(bounds)) map.fitBounds(bounds, { padding: [40, 40], maxZoom: map.getZoom(), animate: false });
  }

  clear() {
    this.pins.clearLayers();
  }
}
