// Where fixes come from. Each function returns another that stops it.
import { latLngOf } from "./line.js";

const WATCHING = { enableHighAccuracy: true, maximumAge: 0, timeout: 15_000 };
// A tick of a preview takes this long. It slows down for the voice, which cannot be hurried.
const TICK_MS = 250, SPOKEN_TICK_MS = 600;

export function watchPosition(onFix, onError) {
  // Browsers disagree on what a position's own timestamp counts from.
  const heard = ({ coords: { latitude, longitude, heading, speed, accuracy } }) =>
    onFix({ lat: latitude, lon: longitude, time: Date.now() / 1000, heading, speed, accuracy });
  const watch = navigator.geolocation.watchPosition(heard, onError, WATCHING);
  return () => navigator.geolocation.clearWatch(watch);
}

// Drives whatever route the drive has. `kept.preview.time` is its clock.
export function drivePreview(drive, onFix, voice) {
  const { slowest, fastest, tickS } = drive.manner;
  let course, m, timer;

  function tick() {
    timer = setTimeout(tick, voice.speaking ? SPOKEN_TICK_MS : TICK_MS);
    if (drive.askedAt && !drive.trouble) return;
    const speed = Math.min(Math.max(drive.course.speedAt(drive.progress.route_m), slowest), fastest);
    m = course === drive.course ? m + speed * tickS : drive.progress.route_m + (course ? speed * tickS : 0);
    course = drive.course;
    const { lat, lng } = latLngOf(course.line.at(m));
    onFix({ lat, lon: lng, time: (drive.kept.preview.time += tickS), heading: course.line.headingAt(m, 1), speed, accuracy: 5 });
  }

  timer = setTimeout(tick);
  return () => clearTimeout(timer);
}
