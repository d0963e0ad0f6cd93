// The live page. The form is the state, and the URL mirrors it.
(async () => {
  const { el, pin } = navproto;
  const form = document.getElementById("trip"), status = document.getElementById("status"), take = document.getElementById("take");
  const ends = [form.elements.origin, form.elements.destination];
  const LISTS = ["via", "avoid_street", "familiar_street"];
  const TYPING_PAUSE_MS = 120;
  const plain = (label) => label.replace(/ @[-\d.]+,[-\d.]+$/, "");

  async function get(path, query) {
    const response = await fetch(`${path}?${new URLSearchParams(query)}`).catch(() => {
      throw new Error("The server cannot be reached.");
    });
    const body = await response.json().catch(() => ({ message: `The server answered ${response.status}.` }));
    if (!response.ok) throw Object.assign(new Error(), body);
    return body;
  }

  const city = await get("health");
  document.title = `navproto: ${city.city}`;
  const map = L.map("map");
  const viewer = (navproto.viewer = new navproto.Viewer(map, document.querySelector(".np-panel")));
  const [west, south, east, north] = city.bounds;
  map.fitBounds([[south, west], [north, east]]);
  const pins = L.layerGroup().addTo(map);

  // A city too large to send whole is sent by view, in more detail as the view narrows.
  let streets = null, streetsAsked = 0;
  async function loadStreets() {
    const area = streets ? map.getBounds() : L.latLngBounds([south, west], [north, east]);
    const covered = streets && (streets.whole || streets.area.contains(area));
    if (covered && (streets.complete || map.getZoom() <= streets.zoom)) return;
    const padded = area.pad(0.5), turn = ++streetsAsked, zoom = map.getZoom();
    const sides = { west: padded.getWest(), south: padded.getSouth(), east: padded.getEast(), north: padded.getNorth() };
    const data = await get("page/streets", sides).catch(() => null);
    if (!data || turn !== streetsAsked) return;
    streets = { area: padded, zoom, complete: data.complete, whole: !streets && data.complete };
    viewer.backdrop.setData(data);
  }

  function readForm() {
    const query = new URLSearchParams();
    for (const [name, value] of new FormData(form)) {
      for (const item of LISTS.includes(name) ? value.split("\n") : [value]) if (item.trim()) query.append(name, item.trim());
    }
    return query;
  }

  function fillForm(query) {
    for (const field of form.elements) {
      if (field.type === "checkbox") field.checked = query.getAll(field.name).includes(field.value);
      else if (query.has(field.name)) field.value = query.getAll(field.name).join("\n");
    }
    form.querySelector("details").open = [...LISTS, "avoid"].some((name) => query.has(name)) || query.get("optimize") === "distance";
  }

  function setEnd(input, { lat, lng }) {
    input.value = `${lat.toFixed(6)}, ${lng.toFixed(6)}`;
    route({ fit: false });
  }

  function addEndPin(i, point, label) {
    pin("AB"[i], point, label, { draggable: true }).on("dragend", (event) => setEnd(ends[i], event.target.getLatLng())).addTo(pins);
  }

  function say(text, problem = false) {
    status.replaceChildren(text);
    status.classList.toggle("np-problem", problem);
  }

  function offer({ text, candidates }) {
    const field = [...ends, form.elements.via].find((input) => input.value.split("\n").some((line) => line.trim() === text));
    say(`“${text}” fits several places. Which one?`);
    for (const { label } of candidates) {
      const button = status.appendChild(el("button", "", plain(label)));
      button.addEventListener("click", () => {
        field.value = field.value.split("\n").map((line) => (line.trim() === text ? label : line)).join("\n");
        route();
      });
    }
  }

  // With no route to show, the ends that are points still get their pins.
  function clearResult() {
    viewer.show([]);
    take.hidden = true;
    pins.clearLayers();
    ends.forEach(({ value }, i) => /^-?[\d.]+, ?-?[\d.]+$/.test(value) && addEndPin(i, value.split(",").map(parseFloat), value));
  }

  let routesAsked = 0, lastQuery = null;
  async function route({ fit = true } = {}) {
    const query = readForm();
    if (String(query) === lastQuery) return;
    const turn = ++routesAsked;
    lastQuery = String(query);
    history.replaceState(null, "", `?${query}`);
    const compare = query.has("compare") && query.get("method") !== "tmps";
    query.delete("compare");
    if (!query.has("origin") || !query.has("destination")) {
      clearResult();
      return say("Type two addresses, or click the map twice.");
    }
    const beside = new URLSearchParams(query);
    beside.set("method", "tmps");
    beside.set("k", Math.min(query.get("k") ?? 5, Math.floor(city.max_k.tmps / (query.getAll("via").length + 1))));
    document.body.classList.add("np-busy");
    const answer = await Promise.all((compare ? [query, beside] : [query]).map((asked) => get("api/route", asked))).catch((error) => error);
    if (turn !== routesAsked) return;
    lastQuery = null;
    document.body.classList.remove("np-busy");
    if (answer instanceof Error) {
      clearResult();
      return answer.candidates ? offer(answer) : say(answer.message, true);
    }
    const { origin, destination, via } = answer[0];
    say(origin.kind === "coordinates" && destination.kind === "coordinates" ? "" : `${origin.label} → ${destination.label}`);
    pins.clearLayers();
    [origin, destination].forEach((stop, i) => addEndPin(i, [stop.lat, stop.lon], stop.label));
    via.forEach((stop, i) => pin(i + 1, [stop.lat, stop.lon], stop.label).addTo(pins));
    for (const link of take.querySelectorAll("a")) link.href = `api/route?${query}&format=${link.dataset.format}`;
    take.hidden = false;
    viewer.show(answer);
    if (fit) viewer.fit();
  }

  function suggestFor(input) {
    const list = input.parentElement.appendChild(el("ul", "np-suggestions"));
    list.id = `${input.name}-suggestions`;
    list.role = "listbox";
    Object.assign(input, { role: "combobox", ariaAutoComplete: "list", ariaExpanded: "false" });
    input.setAttribute("aria-controls", list.id);
    let places = [], active = -1, timer = 0, asked = 0;

    function show(found, at = -1) {
      [places, active] = [found, at];
      input.ariaExpanded = String(found.length > 0);
      input.setAttribute("aria-activedescendant", at < 0 ? "" : `${list.id}-${at}`);
      list.replaceChildren(...found.map((place, i) => {
        const item = el("li", "", el("span", "", plain(place.label)), el("span", "np-length", place.kind));
        Object.assign(item, { id: `${list.id}-${i}`, role: "option", ariaSelected: String(i === at) });
        item.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the focus in the box
        item.addEventListener("click", () => pick(place));
        return item;
      }));
    }
    function close() {
      clearTimeout(timer);
      asked++;
      show([]);
    }
    function pick(place) {
      input.value = place.label;
      close();
      route();
    }

    input.addEventListener("blur", close);
    input.addEventListener("input", () => {
      clearTimeout(timer);
      const turn = ++asked, text = input.value.trim();
      timer = setTimeout(async () => {
        const found = text.length < 2 ? [] : await get("api/find", { text, n: 7 }).catch(() => []);
        if (turn === asked) show(found);
      }, TYPING_PAUSE_MS);
    });
    input.addEventListener("keydown", (event) => {
      const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (event.isComposing) return;
      if (move && places.length) show(places, Math.max(-1, Math.min(active + move, places.length - 1)));
      else if (event.key === "Enter" && active >= 0) pick(places[active]);
      else return void (["Enter", "Escape"].includes(event.key) && close());
      event.preventDefault();
    });
  }

  ends.forEach(suggestFor);
  form.addEventListener("submit", (event) => (event.preventDefault(), route()));
  form.addEventListener("change", (event) => !ends.includes(event.target) && form.reportValidity() && route());
  document.getElementById("swap").addEventListener("click", () => {
    [ends[0].value, ends[1].value] = [ends[1].value, ends[0].value];
    route();
  });
  document.getElementById("share").addEventListener("click", async () => {
    const copied = await navigator.clipboard?.writeText(location.href).then(() => true, () => false);
    say(copied ? "The link is copied." : `Share this link: ${location.href}`);
  });
  // A click sets the first empty end, or else moves the destination.
  map.on("click", (event) => setEnd(ends.find((input) => !input.value.trim()) ?? ends[1], event.latlng));
  fillForm(new URLSearchParams(location.search));
  await Promise.all([loadStreets(), route()]);
  map.on("moveend", loadStreets);
  loadStreets();
})();
