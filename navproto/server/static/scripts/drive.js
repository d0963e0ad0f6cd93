// One drive: sends the latest fix, one request at a time, and keeps what the server sends only once.
import { post } from "./api.js";
import { Course } from "./course.js";
import { MODES } from "./modes.js";

const { project } = navproto.ground;
const KEY = "navproto drive";
const PATIENCE_MS = 8000, LATE_MS = 2500, RETRY_MS = 2000;
const WAYS_KEPT = 16;
const NO_FIX = { lat: null, lon: null, time: 0 };
// As in the follower, a fix that may be farther off than this tells no street from the next.
const USELESS_ACCURACY_M = 150;

export const LEAVING_NOW = { depart: "now", arrive_by: null };
export const isRefusal = ({ status }) => status === 400 || status === 422;
export const isRough = (fix) => fix.accuracy > USELESS_ACCURACY_M;
const textOf = ({ lat, lon }) => `${lat},${lon}`;

export class Drive {
  // `kept` is all that outlives a reload. It begins with the `fields` of the request, the `stops`, and `preview`.
  constructor(kept) {
    this.kept = kept;
    this.course = kept.route && new Course(kept.route);
    this.onChange = () => {};
  }

  static async start(kept) {
    const drive = new Drive(kept);
    drive.accept(await post("api/navigate/start", kept.fields));
    return drive;
  }

  // The drive that this tab had before a reload, or null.
  static resumed() {
    try {
      const drive = new Drive(JSON.parse(sessionStorage.getItem(KEY)));
      return drive.course && drive.progress.step ? drive : null;
    } catch {
      return null;
    }
  }

  get mode() { return this.kept.fields.mode ?? "car"; }
  get manner() { return MODES[this.mode]; }
  get progress() { return this.kept.progress; }
  get arrived() { return this.progress.status === "arrived"; }
  get stopsAhead() { return this.kept.stops.slice(-this.course.stopsFrom(this.progress.step_index).length); }

  // Each with its `way`: the `summary`, the `geometry`, and the `fork_m` along that.
  get choices() {
    return this.progress.choices.map((choice) => ({ ...choice, way: this.kept.ways.find(({ id }) => id === choice.id) })).filter(({ way }) => way);
  }

  update(fix) {
    if (this.arrived) return;
    this.fix = fix;
    if (this.askedAt && performance.now() - this.askedAt > LATE_MS) this.trouble ??= new Error();
    if (this.trouble) this.goOnAlone();
    this.send();
  }

  take(id) {
    this.taking = id;
    this.send();
  }

  end() {
    this.ended = true;
    clearTimeout(this.retry);
    this.store();
  }

  async send() {
    if (this.askedAt || this.retry || this.ended || this.arrived) return;
    const { fix, taking } = this;
    this.askedAt = performance.now();
    const reply = await this.ask(fix, taking).catch((error) => error);
    this.askedAt = null;
    if (this.ended || this.arrived) return;
    if (this.taking === taking) this.taking = undefined;
    if (reply instanceof Error) return this.failed(reply);
    // The page has spoken for itself meanwhile, so only a new route is news.
    if (this.trouble && !reply.route && reply.status !== "arrived" && reply.step_index <= this.progress.step_index) reply.say = null;
    this.trouble = null;
    this.accept(reply);
    if (this.fix !== fix || this.taking !== undefined) this.send();
  }

  async ask(fix, take) {
    const { state, fields } = this.kept;
    if (state) {
      try {
        return await post("api/navigate", { state, fix: fix ?? NO_FIX, take }, PATIENCE_MS);
      } catch (error) {
        if (!isRefusal(error) || !fix) throw error;
        this.kept.state = null;
      }
    }
    // The map has been built again. The new drive hears of the fix at once, and so learns which way the car is going.
    const stops = this.stopsAhead.map(textOf), when = this.kept.preview ? {} : LEAVING_NOW;
    const anew = { ...fields, origin: textOf(fix), via: stops.slice(0, -1), destination: stops.at(-1), ...when, route: null, route_m: null };
    const first = await post("api/navigate/start", anew), next = await post("api/navigate", { state: first.state, fix }, PATIENCE_MS);
    const withWay = (choice) => (choice.geometry ? choice : { ...first.choices.find(({ id }) => id === choice.id), extra_s: choice.extra_s });
    return { ...next, route: next.route ?? first.route, choices: next.choices.map(withWay) };
  }

  failed(error) {
    this.trouble = error;
    this.retry = setTimeout(() => ((this.retry = null), this.send()), RETRY_MS);
    this.goOnAlone();
  }

  goOnAlone() {
    const { fix, progress } = this;
    this.moveOn(fix && !isRough(fix) ? this.course.follow(progress, project(fix.lat, fix.lon)) : { ...progress, say: null, choices: [] });
  }

  accept({ state, route, choices, ...progress }) {
    const { kept } = this;
    if (route) {
      Object.assign(kept, { route: { ...route, osm_nodes: [] }, ways: [] });
      this.course = new Course(kept.route);
    }
    const onOffer = (way) => Number(choices.some(({ id }) => id === way.id));
    kept.ways = [...choices.filter(({ geometry }) => geometry), ...kept.ways].sort((a, b) => onOffer(b) - onOffer(a)).slice(0, WAYS_KEPT);
    kept.state = state;
    this.moveOn({ ...progress, choices: choices.map(({ id, extra_s }) => ({ id, extra_s })) });
  }

  moveOn({ say, ...progress }) {
    this.kept.progress = progress;
    this.store();
    this.onChange(say);
  }

  // In this tab only, and only while the drive lasts.
  store() {
    try {
      if (this.ended || this.arrived) sessionStorage.removeItem(KEY);
      else sessionStorage.setItem(KEY, JSON.stringify(this.kept));
    } catch {
      // Where storage is full or forbidden, the drive goes on but will not outlive a reload.
    }
  }
}
