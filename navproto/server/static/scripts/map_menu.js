// The menu that a click on the map opens. Nothing changes until one of its items is chosen.
const { el, button } = navproto;
const DOUBLE_CLICK_MS = 250;

// `itemsAt(point)` gives [name, action] pairs. `onClick(point)` may take the click instead, by returning true.
export function addMapMenu(map, { itemsAt, onClick }) {
  const popup = L.popup({ className: "np-menu", closeButton: false, closeOnClick: false, autoPanPadding: [4, 4] });
  const container = map.getContainer();

  function close() {
    popup.remove();
    container.focus({ preventScroll: true });
  }

  function open(point) {
    const items = itemsAt(point).map(([name, action]) => button("", () => (close(), action()), name));
    const menu = el("div", "", ...items);
    menu.addEventListener("keydown", ({ key }) => key === "Escape" && close());
    L.DomEvent.on(menu, "click", L.DomEvent.stopPropagation);
    popup.setLatLng(point).setContent(menu).openOn(map);
    items[0].focus({ preventScroll: true });
  }

  // A click waits to see whether it is half of a double one, which only zooms.
  const waiting = [];
  map.on("click", ({ latlng }) => {
    if (popup.isOpen()) popup.remove();
    else waiting.push(setTimeout(() => onClick(latlng) || open(latlng), DOUBLE_CLICK_MS));
  });
  map.on("dblclick", () => waiting.splice(0).forEach(clearTimeout));
  map.on("contextmenu", ({ latlng }) => open(latlng));
  map.on("dragstart zoomstart", () => popup.remove());
  // The arrow keys move the map, so Enter means its middle.
  container.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.target !== container) return;
    event.preventDefault();
    open(map.getCenter());
  });
  return popup;
}
