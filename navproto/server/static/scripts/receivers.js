// Where fixes come from. Each function returns another that stops it.
import { latLngOf } from "./line.js";

const WATCHING = { enableHighAccuracy: true, maximumAge: 0, timeout: 15_000 };
// A second of a preview takes this long. It slows down for the voice, which cannot be hurried.
const SECOND_MS = 250, SPOKEN_SECOND_MS = 600;
const SLOWEST = 7, FASTEST = 36;

export function watchPosition(onFix, onError) {
  // Browsers disagree on what a position's own timestamp counts from.
  const heard = ({ coords: { latitude, longitude, heading, speed, accuracy } }) =>
    onFix({ lat: latitude, lon: longitude, time: Date.now() / 1000, heading, speed, accuracy });
  const watch = navigator.geolocation.watchPosition(heard, onError, WATCHING);
  return () => navigator.geolocation.clearWatch(watch);
}

// Drives whatever route the drive has. `kept.preview.time` is its clock.
export function drivePreview(drive, onFix, voice) {
  let course, m, timer;

  function tick() {
    timer = setTimeout(tick, voice.speaking ? SPOKEN_SECOND_MS : SECOND_MS);
    if (drive.askedAt && !drive.trouble) return;
    const speed = Math.min(Math.max(drive.course.speedAt(drive.progress.route_m), SLOWEST), FASTEST);
    m = course === drive.course ? m + speed : drive.progress.route_m + (course ? speed : 0);
    course = drive.course;
    const { lat, lng } = latLngOf(course.line.at(m));
    onFix({ lat, lon: lng, time: ++drive.kept.preview.time, heading: course.line.headingAt(m, 1), speed, accuracy: 5 });
  }

  timer = setTimeout(tick);
  return () => clearTimeout(timer);
}
