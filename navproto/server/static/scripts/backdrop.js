// Keeps the backdrop filled. A city too large to send whole is sent by view, in more detail as the view narrows.
import { get } from "./api.js";

export async function followView(map, backdrop, cityBounds) {
  let loaded = null, asked = 0;

  async function load() {
    const view = loaded ? map.getBounds() : cityBounds;
    const covered = loaded && (loaded.whole || loaded.area.contains(view));
    if (covered && (loaded.complete || map.getZoom() <= loaded.zoom)) return;
    const area = view.pad(loaded ? 0.5 : 2), turn = ++asked, zoom = loaded ? map.getZoom() : map.getBoundsZoom(cityBounds);
    const sides = { west: area.getWest(), south: area.getSouth(), east: area.getEast(), north: area.getNorth() };
    const data = await get("page/streets", sides).catch(() => null);
    if (!data || turn !== asked) return;
    loaded = { area, zoom, complete: data.complete, whole: !loaded && data.complete };
    backdrop.setData(data);
  }

  await load();
  map.on("moveend", load);
  load();
}
