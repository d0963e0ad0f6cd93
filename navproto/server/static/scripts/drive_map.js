// The driving map. Leaflet cannot turn, so this one is a canvas of its own, drawn anew whenever something has moved.
import { Camera } from "./camera.js";
import { Car } from "./car.js";
import { Choices } from "./choices.js";
import { DriveGround } from "./drive_ground.js";
import { bearing } from "./line.js";

const { pathOf, project, stroke } = navproto.ground;
const FRAME_MS = 30;
const ARROW_PX = 38, ARROW_ZOOM = 14.5, INK = "#14181c";
const CAR = new Path2D("M0-16L12 13 0 7-12 13z"), ARROW_HEAD = new Path2D("M0-15L12 2H-12z");
const canvas = document.querySelector("#drive canvas"), clear = document.getElementById("clear-view");

function disc(context, { x, y }, radius, fill, edge) {
  const path = new Path2D();
  path.arc(x, y, radius, 0, 2 * Math.PI);
  stroke(context, path, edge, 5);
  context.fillStyle = fill;
  context.fill(path);
}

function placed(shape, { x, y }, degrees) {
  const path = new Path2D();
  path.addPath(shape, new DOMMatrix().translate(x, y).rotate(degrees));
  return path;
}

export class DriveMap {
  // It runs until the `signal`. `onFrame` is called after each drawing.
  constructor(drive, signal, onFrame) {
    Object.assign(this, { drive, onFrame, car: new Car(), camera: new Camera(canvas, clear, signal, drive.manner.aheadM) });
    this.ground = new DriveGround(drive.course.line.points, drive.mode, () => (this.drawn = null));
    this.choices = new Choices((id) => (drive.take(id), this.camera.recentre()));
    let last = performance.now();
    const frame = () => {
      if (signal.aborted) return;
      requestAnimationFrame(frame);
      const now = performance.now();
      if (now - last < FRAME_MS) return;
      this.advance((now - last) / 1000);
      last = now;
    };
    requestAnimationFrame(frame);
  }

  // After each change of the drive.
  show(look) {
    const { progress, course, fix, choices, arrived } = this.drive;
    if (progress.status === "off road" && fix) this.car.offRoute(fix);
    else if (progress !== this.progress) this.car.onRoute(course.line, progress.route_m, { halted: arrived || fix?.speed === 0 });
    this.choices.show(choices, course.line);
    Object.assign(this, { look, progress, drawn: null });
  }

  showWhole() {
    const { course, progress } = this.drive;
    this.camera.showWhole([this.car.point, ...course.line.slice(progress.route_m), ...this.choices.lines.flat()]);
  }

  advance(seconds) {
    const { car, camera, drive } = this, size = L.point(canvas.clientWidth, canvas.clientHeight);
    car.advance(seconds);
    camera.advance(seconds, car, drive.fix?.speed ?? drive.course.speedAt(drive.progress.route_m), drive.progress.to_step_m);
    // A picture that would be the same is not drawn, which spares the battery at a red light.
    const pixels = [car.point, camera.centre].flatMap(({ x, y }) => [x, y].map((value) => value * 2 ** 19));
    const picture = String([...pixels, 5 * car.heading, 5 * camera.heading, 300 * camera.zoom, camera.anchor.x, camera.anchor.y].map(Math.round)) + size + camera.following;
    if (picture === this.drawn) return;
    this.drawn = picture;
    this.draw(size);
    this.onFrame();
  }

  draw(size) {
    const { car, camera, look } = this, { course, progress, stopsAhead, arrived } = this.drive, { matrix } = camera;
    const sharpness = Math.min(devicePixelRatio || 1, 2), { x: width, y: height } = size.multiplyBy(sharpness).round();
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const context = canvas.getContext("2d", { alpha: false }), metresPerPixel = car.unit / 2 ** camera.zoom;
    const toScreen = ({ x, y }) => L.point(matrix.a * x + matrix.c * y + matrix.e, matrix.b * x + matrix.d * y + matrix.f);
    const trace = (lines, colour, edge, pixels) => {
      const path = pathOf(lines.map((points) => ({ pixels: points.map(toScreen) }))), thickness = camera.zoom < ARROW_ZOOM ? 0.55 * pixels : pixels;
      stroke(context, path, edge, thickness + 3);
      stroke(context, path, colour, thickness);
    };
    context.setTransform(sharpness, 0, 0, sharpness, 0, 0);
    this.ground.draw(context, camera, size, look, course.line);
    trace(this.choices.lines, look.choice, look.choiceEdge, 8);
    if (!arrived) trace([course.line.slice(car.line ? car.shownM : progress.route_m)], look.route, look.routeEdge, 12);
    if (camera.zoom >= ARROW_ZOOM && progress.step.type !== "arrive" && car.line) this.drawTurn(context, toScreen, ARROW_PX * metresPerPixel);
    stopsAhead.forEach((stop) => this.drawStop(context, toScreen(project(stop.lat, stop.lon)), stop.letter));

    const pixel = toScreen(car.point);
    disc(context, pixel, 22, "#fff", "#00000038");
    context.fillStyle = car.line ? "#1a63d0" : "#6b737c";
    context.fill(placed(CAR, pixel, car.heading - camera.heading));
    const covers = [new DOMRect(pixel.x - 22, pixel.y - 22, 44, 44), ...[...clear.children].map((child) => child.getBoundingClientRect())];
    this.choices.place(toScreen, metresPerPixel, clear.getBoundingClientRect(), covers, camera.following);
  }

  drawTurn(context, toScreen, reachM) {
    const { line, steps } = this.drive.course, { m } = steps[this.drive.progress.step_index];
    const pixels = line.slice(m - reachM, m + reachM).map(toScreen), shaft = pathOf([{ pixels }]);
    const head = placed(ARROW_HEAD, pixels.at(-1), bearing(toScreen(line.at(m + 0.8 * reachM)), pixels.at(-1)));
    stroke(context, shaft, INK, 12);
    stroke(context, head, INK, 4);
    stroke(context, shaft, "#fff", 8);
    context.fillStyle = "#fff";
    context.fill(head);
  }

  drawStop(context, pixel, letter) {
    disc(context, pixel, 15, INK, "#fff");
    Object.assign(context, { fillStyle: "#fff", font: "700 17px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
    context.fillText(letter, pixel.x, pixel.y + 1);
  }
}
