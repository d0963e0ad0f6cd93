// The list of places under a box while one types in it.
import { get } from "./api.js";

const { el, say } = navproto;
const TYPING_PAUSE_MS = 120;
let lists = 0;

// For a kind of place or a brand, the first offer is the text itself, which stands for the nearest.
async function placesFor(text) {
  const { places, is_kind } = await get("page/suggestions", { text });
  return is_kind ? [{ label: text, kind: "the nearest" }, ...places] : places;
}

// `onPick` gets the place picked, and `onEnter` is called for Enter on the text as typed.
export function suggest(stop, candidates, { onPick, onEnter }) {
  const { input } = stop;
  const list = Object.assign(el("ul", "np-suggestions"), { id: `suggestions-${lists++}`, role: "listbox", ariaLabel: say("Suggestions"), tabIndex: -1 });
  input.parentElement.append(list);
  Object.assign(input, { role: "combobox", ariaAutoComplete: "list", ariaExpanded: false });
  input.setAttribute("aria-controls", list.id);
  let places = [], active = -1, timer = 0, asked = 0;

  function show(found, at = -1) {
    [places, active] = [found, at];
    input.ariaExpanded = found.length > 0;
    input.setAttribute("aria-activedescendant", at < 0 ? "" : `${list.id}-${at}`);
    const rows = candidates.show(found, stop, pick);
    candidates.bringIntoView();
    list.replaceChildren(...found.map((place, i) => {
      const item = el("li", "", ...rows[i]);
      item.addEventListener("click", () => pick(place));
      return Object.assign(item, { id: `${list.id}-${i}`, role: "option", ariaSelected: i === at });
    }));
    // It floats, since the stops may scroll, and ends above a phone's keyboard.
    const box = input.getBoundingClientRect(), room = visualViewport.offsetTop + visualViewport.height - box.bottom - 10;
    Object.assign(list.style, { top: `${box.bottom}px`, left: `${box.left}px`, width: `${box.width + 36}px`, maxHeight: `${room}px` });
    list.children[at]?.scrollIntoView({ block: "nearest" });
  }

  function close() {
    clearTimeout(timer);
    asked++;
    show([]);
  }

  function pick(place) {
    close();
    onPick(place);
  }

  list.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the focus in the box
  input.addEventListener("blur", close);
  input.addEventListener("input", () => {
    clearTimeout(timer);
    active = -1;
    const turn = ++asked, text = input.value.trim();
    timer = setTimeout(async () => {
      const found = text.length < 2 ? [] : await placesFor(text).catch(() => []);
      if (turn === asked) show(found);
    }, TYPING_PAUSE_MS);
  });
  input.addEventListener("keydown", (event) => {
    if (event.isComposing) return;
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (move && places.length) show(places, Math.max(-1, Math.min(active + move, places.length - 1)));
    else if (event.key === "Enter" && active >= 0) pick(places[active]);
    else if (event.key === "Enter") (close(), onEnter());
    else if (event.key === "Escape") close();
    else return;
    event.preventDefault();
  });
}
