// The URL holds the whole query. Each trip that was shown is an entry for Back and Forward.
import { changed } from "./api.js";

const CHOICE = { route: null, route_m: null };

export const currentQuery = () => new URLSearchParams(location.search);

// Half a trip, or one that failed, gives way to the next. So does one that is only being adjusted.
export function visit(query, { adjusting }) {
  if (String(changed(currentQuery(), CHOICE)) === String(query)) return;
  const keep = !location.search || (history.state?.shown && !(adjusting && history.state.adjusting));
  history[keep ? "pushState" : "replaceState"]({ adjusting }, "", `?${query}`);
}

export function markShown() {
  history.replaceState({ ...history.state, shown: true }, "");
}

// A route is named by its number, and known again by its length when traffic or the hour has changed the order.
export function rememberChoice({ tag, route }) {
  history.replaceState(history.state, "", `?${changed(currentQuery(), { route: tag, route_m: route.distance_m })}`);
}

// The entry that the query has chosen; undefined if it is not among these.
export function chosenIn(query, entries) {
  if (!query.has("route")) return entries[0];
  const numbered = (entry) => entry.tag === query.get("route");
  if (!query.has("route_m")) return entries.find(numbered);
  const alike = entries.filter(({ route }) => route.distance_m === Number(query.get("route_m")));
  return alike.find(numbered) ?? alike[0];
}
