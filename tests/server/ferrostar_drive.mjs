// Drives Ferrostar's core along each OSRM reply on standard input. The argument is the folder of its package.
import {readFileSync} from "node:fs";
import {pathToFileURL} from "node:url";

const folder = process.argv[2];
const core = await import(pathToFileURL(`${folder}/ferrostar_bg.js`));
const wasm = await WebAssembly.instantiate(readFileSync(`${folder}/ferrostar_bg.wasm`), {"./ferrostar_bg.js": core});
core.__wbg_set_wasm(wasm.instance.exports);
wasm.instance.exports.__wbindgen_start?.();

const METRES_A_FIX = 8;
const config = {
    stepAdvance: {DistanceToEndOfStep: {distance: METRES_A_FIX, minimumHorizontalAccuracy: 25}},
    routeDeviationTracking: {StaticThreshold: {minimumHorizontalAccuracy: 25, maxAcceptableDeviation: 25}},
    snappedLocationCourseFiltering: "Raw",
};

function drive(reply) {
    // The adapter sends nothing: it only reads the reply.
    const adapter = new core.RouteAdapter("http://127.0.0.1/", "auto");
    const [route] = adapter.parseResponse(new TextEncoder().encode(JSON.stringify(reply)));
    const controller = new core.NavigationController(route, config);
    let simulation = core.locationSimulationFromRoute(route, METRES_A_FIX, "None");
    let state = controller.getInitialState(simulation.current_location);
    const said = new Map(), lanes = new Set(), limits = new Set();
    let strays = 0;
    // The car stands at the end for a while, since the core passes one step for each fix.
    for (let standing = 0; state.Navigating && standing < 5; standing += !simulation.remaining_locations.length) {
        const {spokenInstruction, visualInstruction, deviation, annotationJson} = state.Navigating;
        if (spokenInstruction) said.set(spokenInstruction.utteranceId, spokenInstruction.text);
        const shown = visualInstruction?.subContent?.laneInfo;
        if (shown) lanes.add(shown.map(lane => `${lane.directions}:${lane.active}`).join(" "));
        if (annotationJson) limits.add(JSON.parse(annotationJson).maxspeed.speed);
        strays += deviation !== "NoDeviation";
        simulation = core.advanceLocationSimulation(simulation);
        state = controller.updateUserLocation(simulation.current_location, state);
    }
    return {arrived: state === "Complete", strays, said: [...said.values()], lanes: [...lanes], limits: [...limits]};
}

console.log(JSON.stringify(JSON.parse(readFileSync(0)).map(drive)));
