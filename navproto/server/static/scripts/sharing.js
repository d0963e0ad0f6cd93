// Copying the link, and downloading.
import { ask, changed } from "./api.js";
import { announce, complain, tell } from "./status.js";

const { el, say } = navproto;
const CONFIRM_MS = 2000;

// The clipboard's own interface is there only on https and localhost.
async function copy(text) {
  if (await navigator.clipboard?.writeText(text).then(() => true, () => false)) return true;
  const box = document.body.appendChild(Object.assign(el("textarea", "np-unseen"), { value: text, readOnly: true }));
  box.select();
  const copied = document.execCommand("copy");
  box.remove();
  return copied;
}

// Fetched by script, so that a refusal is shown and not saved.
async function download(event) {
  event.preventDefault();
  const { href, download: name } = event.currentTarget;
  try {
    const file = URL.createObjectURL(await (await ask(href)).blob());
    Object.assign(el("a"), { href: file, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(file), 60_000);
  } catch (error) {
    complain(error.message);
  }
}

export function offerDownload(link, path, query, name) {
  const { format } = link.dataset;
  Object.assign(link, { href: `${path}?${changed(query, { format })}`, download: `${name}.${format}`, onclick: download });
}

// `query` is what the chosen route answered.
export function offerRoute(query, { rank, distance_m }) {
  const link = (format) => document.querySelector(`:is(.np-bar, #all-routes) [data-format="${format}"]`);
  const chosen = changed(query, { route: rank, route_m: distance_m });
  offerDownload(link("gpx"), "api/route", chosen, `route-${rank}`);
  offerDownload(link("html"), "api/route", chosen, "trip");
  offerDownload(link("geojson"), "api/route", query, "trip");
}

export function startSharing() {
  const button = document.getElementById("share");
  button.addEventListener("click", async () => {
    const copied = await copy(location.href);
    button.focus();
    if (!copied) return tell(say("Share this link: {0}", location.href));
    announce((button.textContent = say("Copied")));
    setTimeout(() => (button.textContent = say("Copy link")), CONFIRM_MS);
  });
}
