// "Best order": puts the stops between the trip's two ends in the order that is best under the options.
import { post } from "./api.js";
import { SIZES } from "./modes.js";
import { announce, complain, tell } from "./status.js";

const { say, terms } = navproto;
const ONE_VALUE = ["mode", ...SIZES, "depart", "optimize"], LISTS = ["avoid", "avoid_street", "familiar_street"];

export function offerBestOrder(planner) {
  const { stops } = planner, button = document.getElementById("best-order");
  button.addEventListener("click", async () => {
    const query = planner.read(), between = stops.all.slice(1, -1).filter((stop) => stop.value);
    if (stops.emptyEnd || between.length < 2) return complain(say("Fill in both ends and at least two stops first."));
    const body = { start: stops.first.value, end: stops.last.value, stops: between.map((stop) => stop.value), steps: false, lang: terms.lang };
    for (const name of ONE_VALUE) if (query.has(name)) body[name] = query.get(name);
    for (const name of LISTS) body[name] = query.getAll(name);
    button.disabled = true;
    const tour = await post("api/tour", body, 90_000).catch((error) => error);
    button.disabled = false;
    if (String(planner.read()) !== String(query)) return; // the trip was changed meanwhile
    if (tour instanceof Error) return complain(tour.message);
    if (tour.unserved.length) return complain(tour.warnings.slice(0, tour.unserved.length).join("\n"));
    if (tour.order.every((position, i) => position === i)) return tell(say("The stops are in the best order already."));
    tour.order.forEach((position, i) => stops.move(between[position], i + 1));
    announce(say("The stops are now in the best order."));
    planner.plan();
  });
}
