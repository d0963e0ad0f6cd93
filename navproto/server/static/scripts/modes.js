// The modes of travel: how the form and the guidance differ between them.
const { named, say, sign } = navproto;

// A preview keeps between `slowest` and `fastest` m/s, and covers `tickS` seconds with each fix.
// The driving map shows at least `aheadM` metres. `size` is what an empty size field means.
const CAR = { best: "Fastest", usual: "As drivers here go", guidance: "Driving", slowest: 7, fastest: 36, tickS: 1, aheadM: 220, hasLimits: true, size: {} };
export const MODES = {
  car: CAR,
  bicycle: { ...CAR, best: "Recommended", usual: "As cyclists here go", guidance: "Cycling", slowest: 2.5, fastest: 8, tickS: 2, aheadM: 150, hasLimits: false },
  foot: { ...CAR, best: "Recommended", usual: "As people here walk", guidance: "Walking", slowest: 1.2, fastest: 2, tickS: 4, aheadM: 110, hasLimits: false },
  truck: { ...CAR, best: "Recommended", size: { height_m: 4, width_m: 2.55, length_m: 12, weight_t: 18 } },
};
export const SIZES = Object.keys(MODES.truck.size);

const form = document.getElementById("trip"), group = document.getElementById("modes");
let city;

export const chosenMode = () => form.elements.mode.value;

// What does not bear on the mode is hidden and disabled, so it leaves the query but keeps its value.
export function fitFormToMode() {
  const mode = chosenMode(), { best, usual, size } = MODES[mode], { optimize } = form.elements;
  for (const part of form.querySelectorAll("[data-modes]")) {
    part.hidden = !part.dataset.modes.split(" ").includes(mode);
    for (const field of part.querySelectorAll("input")) field.disabled = part.hidden;
  }
  for (const name of SIZES) form.elements[name].placeholder = size[name]?.toLocaleString(navproto.terms.lang) ?? "";
  const option = (value) => optimize.querySelector(`[value="${value}"]`), isUnlearned = !city.learned_modes.includes(mode);
  option("time").textContent = say(best);
  Object.assign(option("usual"), { textContent: say(usual), hidden: isUnlearned, disabled: isUnlearned });
  // A link may ask for a mode that the city lacks. Its button then shows, and the server says what is missing.
  for (const radio of form.elements.mode) radio.parentElement.hidden = !radio.checked && !city.modes.includes(radio.value);
}

// Habits are each mode's own, so the wish for them ends with a change to a mode that has none.
export function startModes(served) {
  city = served;
  for (const radio of form.elements.mode) {
    const label = radio.parentElement;
    named(radio, label.textContent.trim()).after(sign(`by ${radio.value}`));
  }
  group.addEventListener("change", () => {
    const { optimize } = form.elements;
    if (optimize.value === "usual" && !city.learned_modes.includes(chosenMode())) optimize.value = "time";
  }, { capture: true });
}
