// The departure and the options. A field at its default is left out of the query.
import { fitFormToMode, startModes } from "./modes.js";

const form = document.getElementById("trip"), sheet = document.getElementById("options");
const toggle = document.getElementById("show-options");
const when = document.getElementById("when"), moment = document.querySelector("#moment input");
const fields = [...form.elements].filter((field) => field.name);
const DATE_AND_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d$/;
const HOUR_MS = 3_600_000;
// The choices of `when` that take the moment, and the name that each gives it.
const NAME_OF_MOMENT = { at: "depart", by: "arrive_by" };

const isTicked = (field) => field.type === "checkbox" || field.type === "radio";
const defaultOf = (field) => (field.options ? field.options[0].value : field.defaultValue);

function valuesOf(field) {
  if (field.disabled) return [];
  if (isTicked(field)) return field.checked && !field.defaultChecked ? [field.value] : [];
  return field.value.split("\n").map((line) => line.trim()).filter((line) => line && line !== defaultOf(field));
}

function cityTimeIn(ms, timeZone) {
  return new Date(Date.now() + ms).toLocaleString("sv", { timeZone }).slice(0, 16).replace(" ", "T"); // Swedish writes it as ISO does
}

function openOptions(open) {
  sheet.hidden = !open;
  toggle.ariaExpanded = open;
}

// Closes the options if they lie over the map, as on a phone, and says whether they did.
export function uncoverMap() {
  const covering = !sheet.hidden && getComputedStyle(sheet).gridRowStart === "map";
  if (covering) openOptions(false);
  return covering;
}

function mark() {
  fitFormToMode();
  moment.parentElement.hidden = !NAME_OF_MOMENT[when.value];
  toggle.classList.toggle("np-changed", fields.some((field) => sheet.contains(field) && valuesOf(field).length));
}

export function readOptions() {
  const name = NAME_OF_MOMENT[when.value], time = name ? moment.value : when.value;
  return [...(time ? [[name ?? when.selectedOptions[0].dataset.name ?? "depart", time]] : []), ...fields.flatMap((field) => valuesOf(field).map((value) => [field.name, value]))];
}

// A link without a departure means any time, as in the API. A blank page leaves now.
export function fillOptions(query, { blank }) {
  for (const field of fields) {
    const values = query.getAll(field.name);
    if (isTicked(field)) field.checked = field.defaultChecked || values.includes(field.value); // a later radio button wins
    else field.value = values.length ? values.join("\n") : defaultOf(field);
    if (field.selectedIndex < 0) field.selectedIndex = 0;
  }
  const choice = query.get("arrive_by") ? "by" : "at", time = query.get(NAME_OF_MOMENT[choice]) ?? (blank ? "now" : "");
  when.querySelector(".np-as-typed")?.remove();
  if (DATE_AND_TIME.test(time)) [when.value, moment.value] = [choice, time.replace(" ", "T")];
  else if (time === "now" || !time) when.value = time;
  else {
    const label = choice === "by" ? navproto.say("Arrive by {0}", time.slice(0, 25)) : time.slice(0, 25);
    when.add(Object.assign(new Option(label, time, false, true), { className: "np-as-typed" }));
    when.selectedOptions[0].dataset.name = NAME_OF_MOMENT[choice];
  }
  mark();
}

export function startOptions(city, onChange) {
  startModes(city);
  toggle.addEventListener("click", () => openOptions(sheet.hidden));
  sheet.addEventListener("keydown", ({ key }) => key === "Escape" && (openOptions(false), toggle.focus()));
  form.addEventListener("submit", (event) => event.preventDefault());
  for (const field of [when, moment, ...fields]) {
    field.addEventListener("change", () => {
      if (field === when && !moment.value) moment.value = cityTimeIn(when.value === "by" ? HOUR_MS : 0, city.time_zone);
      mark();
      if (field.reportValidity()) onChange({ adjusting: field === moment });
    });
  }
}
