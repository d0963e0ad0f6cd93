// From planning to driving: Start, Preview, and taking a drive up again after a reload.
import { Drive, LEAVING_NOW, isRefusal } from "./drive.js";
import { DriveView } from "./drive_view.js";
import { complain, tell } from "./status.js";
import { Voice } from "./voice.js";

const { letter, say, terms } = navproto;
const LISTS = ["via", "avoid", "avoid_street", "familiar_street"];

function planOf({ query, trip, route }, isPreview) {
  const asked = Object.fromEntries([...query.keys()].map((name) => [name, LISTS.includes(name) ? query.getAll(name) : query.get(name)]));
  return {
    // The planned departure finds the chosen route again. From the first fix on, the hour is that of the fixes.
    fields: { ...asked, route: route.rank, route_m: route.distance_m },
    stops: [...trip.via, trip.destination].map(({ lat, lon, label }, i) => ({ lat, lon, label, letter: letter(i + 1).textContent })),
    preview: isPreview ? { time: (route.depart ? Date.parse(route.depart) : Date.now()) / 1000 } : null,
    muted: false,
  };
}

// The drive, and a note if it had to take another route than the chosen one.
async function started(plan) {
  try {
    return [await Drive.start(plan)];
  } catch (error) {
    if (!isRefusal(error)) throw error;
    const fields = { ...plan.fields, route: null, route_m: null, ...(plan.preview ? {} : LEAVING_NOW) };
    return [await Drive.start({ ...plan, fields }), say("The chosen route is not among the best now. This one is.")];
  }
}

export function offerDriving(city, planner) {
  let starting = false;

  function show(drive, note) {
    terms.units = drive.kept.route.units;
    navproto.driving = new DriveView(drive, city, planner.cityBounds, note);
  }

  async function start(isPreview) {
    if (starting || planner.busy) return;
    if (!isPreview && !isSecureContext) {
      return complain(say("Browsers give your location only to pages on https or localhost. Start the server with --https, or try Preview."));
    }
    new Voice().unlock();
    starting = true;
    tell();
    await started(planOf(planner.chosen, isPreview)).then((found) => show(...found), (error) => complain(error.message));
    starting = false;
  }

  document.getElementById("start").addEventListener("click", () => start(false));
  document.getElementById("preview").addEventListener("click", () => start(true));
  const resumed = Drive.resumed();
  if (resumed) show(resumed);
}
