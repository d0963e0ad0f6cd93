// The driving view: ties a drive to its fixes, the map, the banner, the voice and the buttons.
import { showArrival, showLimit, showNews, showStep } from "./banner.js";
import { isRefusal, isRough } from "./drive.js";
import { DriveMap } from "./drive_map.js";
import { latLngOf } from "./line.js";
import { LOOKS, isSunDown } from "./night.js";
import { drivePreview, watchPosition } from "./receivers.js";
import { announce, complain } from "./status.js";
import { Voice } from "./voice.js";
import { keepAwake } from "./wake_lock.js";

const { plain, say, sign } = navproto;
const NOTE_MS = 8000, CLOCK_MS = 15_000;
const byId = (id) => document.getElementById(id);
const view = byId("drive");

byId("night").append(sign("night"));
byId("overview").append(sign("fit"));

export class DriveView {
  constructor(drive, city, cityBounds, note) {
    Object.assign(this, { drive, city, cityBounds, lifetime: new AbortController() });
    this.voice = new Voice((trouble) => this.voiceChanged(trouble));
    view.ariaLabel = say(drive.manner.guidance);
    this.cover(true);
    this.map = new DriveMap(drive, this.lifetime.signal, () => (byId("recentre").hidden = this.map.camera.following));
    this.listen();
    const onFix = (fix) => this.heard(fix), clock = setInterval(() => this.show(), CLOCK_MS);
    const stopFixes = drive.kept.preview ? drivePreview(drive, onFix, this.voice) : watchPosition(onFix, (error) => this.unheard(error));
    this.stoppers = [stopFixes, keepAwake(), () => clearInterval(clock)];
    drive.onChange = (sentence) => (sentence && this.speak(sentence), this.show());
    this.note(note);
  }

  cover(on) {
    view.hidden = !on;
    document.body.classList.toggle("np-driving", on);
    (on ? view : byId("start")).focus();
  }

  listen() {
    const { drive, map, voice } = this, { kept } = drive;
    const onClick = (id, run) => byId(id).addEventListener("click", run, { signal: this.lifetime.signal });
    const set = (settings) => (Object.assign(kept, settings), drive.store(), this.show());
    onClick("end", () => this.close());
    onClick("mute", () => (voice.hush(), set({ muted: !kept.muted })));
    onClick("night", () => set({ night: !this.isNight }));
    onClick("overview", () => map.showWhole());
    onClick("recentre", () => map.camera.recentre());
    onClick("drive", () => this.voiceTrouble === "locked" && (voice.unlock(), this.voiceChanged(null)));
  }

  close() {
    this.rest();
    this.lifetime.abort();
    this.voice.hush();
    this.drive.end();
    this.cover(false);
  }

  // Stops asking for positions, and lets the screen sleep.
  rest() {
    for (const stop of this.stoppers.splice(0)) stop();
  }

  heard(fix) {
    this.hasSignal = true;
    this.drive.update(fix);
  }

  unheard(error) {
    this.hasSignal = false;
    if (error.code !== error.PERMISSION_DENIED) return this.show();
    this.close();
    complain(say("Your location is blocked. Allow it in the browser and press Start again, or try Preview."));
  }

  speak(sentence) {
    if (!this.drive.kept.muted) this.voice.say(sentence);
    else announce(sentence);
  }

  voiceChanged(trouble) {
    if (trouble === this.voiceTrouble) return;
    this.voiceTrouble = trouble;
    trouble === "missing" ? this.note(say("This browser has no voice for the directions.")) : this.show();
  }

  // Shows a notice for a while.
  note(text) {
    this.noted = text;
    if (text) setTimeout(() => this.noted === text && this.note(null), NOTE_MS);
    this.show();
  }

  get now() { return this.drive.kept.preview?.time ?? Date.now() / 1000; }

  get isNight() {
    const { kept, course } = this.drive;
    return kept.night ?? (matchMedia("(prefers-color-scheme: dark)").matches || isSunDown(latLngOf(course.line.points[0]), this.now));
  }

  // The most pressing one.
  get notice() {
    const { arrived, fix, trouble, kept } = this.drive;
    if (arrived) return "";
    if (!this.hasSignal && !kept.preview) return say("Finding your location…");
    if (fix && isRough(fix)) return say("Your location is too rough to follow. Allow precise location.");
    if (trouble) return isRefusal(trouble) ? trouble.message : say("No connection. Following the last route.");
    if (this.voiceTrouble === "locked" && !kept.muted) return say("Tap the screen to hear the voice.");
    return this.noted ?? "";
  }

  get wayBack() {
    const { fix, trouble } = this.drive;
    if (fix && !this.cityBounds.contains([fix.lat, fix.lon])) return say("You are outside the map of {0}.", this.city.city);
    return say(trouble ? "Go back to the blue line." : "Guidance goes on once you are on a road of the map.");
  }

  show() {
    if (this.lifetime.signal.aborted) return;
    const { city, isNight, notice } = this, { arrived, course, kept, progress } = this.drive;
    if (arrived) this.rest();
    if (arrived) showNews("arrive", say("You have arrived"), plain(kept.stops.at(-1).label));
    else if (progress.status === "off road") showNews("locate", say("Off the route"), this.wayBack);
    else showStep(progress, course);
    showLimit(this.drive.manner.hasLimits ? progress.speed_limit_kmh : null, city.miles);
    showArrival(progress, this.now, city.time_zone, Boolean(kept.preview));
    const write = (id, text) => byId(id).textContent !== text && (byId(id).textContent = text);
    write("notice", notice);
    write("end", say(arrived ? "Done" : "End"));
    if (byId("mute").ariaPressed !== String(kept.muted)) byId("mute").replaceChildren(sign(kept.muted ? "muted" : "voice"));
    byId("mute").ariaPressed = kept.muted;
    byId("night").ariaPressed = isNight;
    view.classList.toggle("np-night", isNight);
    view.classList.toggle("np-arrived", arrived);
    this.map.show(isNight ? LOOKS.night : LOOKS.day);
  }
}
