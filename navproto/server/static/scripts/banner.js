// What the driver reads: the next turn and its lanes, the speed limit, and the arrival.
const { distance, duration, el, laneSign, named, say, sign, stepSign, terms } = navproto;
const METRES_PER_MILE = 1609.344, METRES_PER_FOOT = 0.3048;
const LANES_M = 1500, THEN_M = 120, THEN_SHOWN_M = 400;
const LONG_WORDS = 55;
const [banner, lanes, then, limit, arrival, left] = ["banner", "lanes", "then", "limit", "arrival", "left"].map((id) => document.getElementById(id));

// Coarse, so that the figure does not flicker.
function roughly(metres) {
  if (metres >= (terms.units === "mi" ? METRES_PER_MILE / 10 : 1000)) return distance(metres);
  const grain = terms.units === "mi" ? 50 * METRES_PER_FOOT : metres < 300 ? 10 : 50;
  return distance(Math.round(metres / grain) * grain);
}

// Of a lane that serves, the arrow that the route takes is lit.
function laneOf({ indications, valid }, { modifier }) {
  const arrows = indications.length ? indications : ["none"], side = modifier?.split(" ").at(-1);
  const taken = arrows.find((arrow) => arrow === modifier) ?? arrows.find((arrow) => arrow.endsWith(side));
  return el("span", "np-lane", ...arrows.map((arrow) => {
    const drawing = laneSign(arrow, terms.drivesLeft);
    drawing.classList.toggle("np-lit", valid && arrow === (taken ?? arrow));
    return drawing;
  }));
}

// A roundabout shows the number of its exit, and no arrow that could be taken for the exit's direction.
function signOf(step) {
  const { type, exit } = step, { drivesLeft } = terms;
  if (type.startsWith("exit ")) return sign("slight", drivesLeft);
  return /^(roundabout|rotary)/.test(type) ? el("span", "np-ring", sign("ring", drivesLeft), el("i", "", exit)) : stepSign(step, drivesLeft);
}

function fill(drawing, headline, words, isNews) {
  banner.replaceChildren(drawing, el("b", "", headline), el("span", words.length > LONG_WORDS && "np-long", words));
  banner.classList.toggle("np-words", isNews);
  lanes.replaceChildren();
  then.replaceChildren();
}

export function showNews(signName, headline, words) {
  fill(sign(signName), headline, words, true);
}

export function showStep({ step, step_index, to_step_m }, course) {
  const next = course.after(step_index);
  // A road's number stays on one line.
  const words = step.ref ? step.instruction.replace(step.ref, (ref) => ref.replaceAll(" ", "\u00a0")) : step.instruction;
  fill(signOf(step), roughly(to_step_m), words, false);
  if (step.lanes && to_step_m < LANES_M) lanes.append(...step.lanes.map((lane) => laneOf(lane, step)));
  if (next && to_step_m < THEN_SHOWN_M && next.m - course.steps[step_index].m < THEN_M) then.append(say("Then"), signOf(next));
}

// As on the road's own signs, whatever the units of the page.
export function showLimit(kmh, signsInMiles) {
  limit.hidden = !kmh;
  if (!kmh) return;
  const number = Math.round(signsInMiles ? (1000 * kmh) / METRES_PER_MILE : kmh), unit = signsInMiles ? "mph" : "km/h";
  named(limit, say("Speed limit {0}", `${number} ${unit}`)).replaceChildren(number, signsInMiles === (terms.units === "mi") ? "" : el("small", "", unit));
}

// `now` is in Unix seconds.
export function showArrival({ status, remaining_s, remaining_m }, now, timeZone, isPreview) {
  const time = new Date(1000 * (now + remaining_s)).toLocaleTimeString("en-GB", { timeZone, hour: "2-digit", minute: "2-digit" });
  arrival.replaceChildren(time, isPreview ? el("small", "", say("Preview")) : "");
  left.textContent = status === "arrived" ? "" : `${duration(remaining_s)} · ${roughly(remaining_m)}`;
}
