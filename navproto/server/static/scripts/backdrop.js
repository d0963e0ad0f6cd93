// Keeps the backdrop filled. A city too large to send whole is sent by view, in more detail as the view narrows.
import { get } from "./api.js";
import { chosenMode } from "./modes.js";

// Each mode has its own ways. It returns a function to call when the mode may have changed.
export function followView(map, backdrop, cityBounds) {
  let loaded = null, asked = 0, mode, hasFailed;

  async function load() {
    const view = loaded ? map.getBounds() : cityBounds;
    const covered = loaded && (loaded.whole || loaded.area.contains(view));
    if (covered && (loaded.complete || map.getZoom() <= loaded.zoom)) return;
    const area = view.pad(loaded ? 0.5 : 2), turn = ++asked, zoom = loaded ? map.getZoom() : map.getBoundsZoom(cityBounds);
    const sides = { west: area.getWest(), south: area.getSouth(), east: area.getEast(), north: area.getNorth() };
    // For a mode that the city lacks, the streets are better than nothing.
    const data = await get("page/streets", { ...sides, mode }).catch(() => !loaded && get("page/streets", sides).catch(() => null));
    hasFailed = !data;
    if (!data || turn !== asked) return;
    const isFirst = !loaded;
    loaded = { area, zoom, complete: data.complete, whole: !loaded && data.complete };
    backdrop.setData(data);
    if (isFirst) load();
  }

  map.on("moveend", () => (loaded || hasFailed) && load());
  return () => {
    if (mode === chosenMode()) return;
    [mode, loaded] = [chosenMode(), null];
    load();
  };
}
