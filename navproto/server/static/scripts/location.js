// Where the user is, by the browser. It is asked only when the user presses the button.
const { say } = navproto;
const PATIENCE = { enableHighAccuracy: true, timeout: 15_000 };

export async function myLocation(city, cityBounds) {
  if (!isSecureContext) throw new Error(say("Browsers give your location only to pages on https or localhost. Type the place instead."));
  const { coords } = await new Promise((resolve, reject) => navigator.geolocation.getCurrentPosition(resolve, reject, PATIENCE)).catch((error) => {
    const refused = error.code === error.PERMISSION_DENIED;
    throw new Error(say(refused ? "Your location is blocked. Allow it in the browser, or type the place." : "Your location was not found. Try again, or type the place."));
  });
  const point = L.latLng(coords.latitude, coords.longitude);
  if (!cityBounds.pad(0.05).contains(point)) throw new Error(say("You are outside the map of {0}. Type a place in it.", city.city));
  return point;
}
