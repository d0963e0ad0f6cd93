// The live page. The form is the state, and the URL mirrors it.
import { changed, get } from "./api.js";
import { offerBestOrder } from "./best_order.js";
import { offerDriving } from "./driving.js";
import { currentQuery } from "./history.js";
import { addMapMenu } from "./map_menu.js";
import { startOptions, uncoverMap } from "./options.js";
import { Planner } from "./planner.js";
import { startSharing } from "./sharing.js";
import { complain } from "./status.js";
import { translatePage } from "./words.js";

const { languages, say, terms } = navproto;

// The link's language, or else the browser's. Choosing another loads the page anew.
function startLanguage() {
  const wishes = [currentQuery().get("lang"), ...navigator.languages.map((tag) => tag.slice(0, 2))];
  const select = document.getElementById("language");
  select.value = document.documentElement.lang = terms.lang = wishes.find((lang) => languages.includes(lang)) ?? "en";
  select.addEventListener("change", () => location.assign(`?${changed(currentQuery(), { lang: select.value })}`));
  addEventListener("pageshow", () => (select.value = terms.lang));
  translatePage();
}

function startMapMenu(planner) {
  const { map, stops, reach } = planner;
  const itemsAt = (point) => {
    const item = (name, stop, reaching = false) => [say(name), () => (reach.turn(reaching), planner.put(stop(), point))];
    const mayAdd = !reach.on && !stops.emptyEnd && !stops.full;
    return [
      item("Start here", () => stops.first),
      ...(mayAdd ? [item("Stop here on the way", () => stops.all.find((stop) => !stop.value) ?? stops.insertOnTheWay(point))] : []),
      item("Go here", () => stops.last),
      item("Reach from here", () => stops.first, true),
    ];
  };
  // A click fills an empty end, but never replaces a place.
  const onClick = (point) => {
    if (uncoverMap()) return true;
    const end = reach.on ? !stops.first.value && stops.first : stops.emptyEnd;
    if (end) planner.put(end, point);
    return Boolean(end);
  };
  const menu = addMapMenu(map, { itemsAt, onClick });
  addEventListener("popstate", () => menu.remove());
  document.getElementById("trip").addEventListener("focusin", () => menu.remove());
}

async function start() {
  startLanguage();
  const city = Object.assign(...(await Promise.all([get("health"), get("page/region")])));
  Object.assign(terms, { units: city.miles ? "mi" : "km", drivesLeft: city.drives_left });
  const [bounds, heartland] = [city.bounds, city.heartland].map(([west, south, east, north]) => L.latLngBounds([south, west], [north, east]));
  const map = L.map("map").fitBounds(heartland);
  const planner = new Planner(city, bounds, heartland, map);
  navproto.viewer = planner.viewer;
  startOptions(city, (how) => planner.plan(how));
  startSharing();
  startMapMenu(planner);
  offerBestOrder(planner);
  offerDriving(city, planner);
  document.getElementById("stops").addEventListener("focusin", uncoverMap);
  addEventListener("popstate", () => planner.open());
  await planner.open();
}

start().catch((error) => complain(error.message));
