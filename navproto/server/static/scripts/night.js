// When it is night, and how the driving map looks by day and by night.
const { DAY } = navproto.ground;
const { sin, cos, PI } = Math;
const DEGREE = PI / 180, DAY_S = 86_400, YEAR_DAYS = 365.2422;
const DUSK_DEGREES = -3;

// To within a quarter of an hour. The year is counted from the December solstice, ten days before its start.
export function isSunDown({ lat, lng }, unixSeconds) {
  const days = unixSeconds / DAY_S;
  const declination = -23.44 * DEGREE * cos((2 * PI * (days + 10)) / YEAR_DAYS), hourAngle = 2 * PI * (days - 0.5) + lng * DEGREE;
  return sin(lat * DEGREE) * sin(declination) + cos(lat * DEGREE) * cos(declination) * cos(hourAngle) < sin(DUSK_DEGREES * DEGREE);
}

const WATER = "#132c42";
const STREET_FILLS = ["#6a5d48", "#5f5747", "#55524a", "#48505b", "#424a55", "#39414c", "#2d343d"];
// Streets are wider and stronger than on the planning map, to be seen at arm's length.
const widened = DAY.streets.map((style) => ({ ...style, width: 1.35 * style.width }));

export const LOOKS = {
  day: {
    ...DAY,
    land: "#e6e4dd",
    streets: widened.map((style, level) => ({ ...style, edge: level < 3 ? "#bfa468" : "#b3b0a6" })),
    name: "#33373c", halo: "#fffffff2", route: "#1a73e8", routeEdge: "#0b3f8c", choice: "#9fbbda", choiceEdge: "#5d7a99",
  },
  night: {
    land: "#171c23",
    areas: { sea: WATER, park: "#182820", wood: "#17271e", water: WATER },
    lines: Object.fromEntries(Object.entries(DAY.lines).map(([kind, style]) => [kind, { ...style, colour: kind === "rail" ? "#3a404a" : WATER }])),
    streets: widened.map((style, level) => ({ ...style, fill: STREET_FILLS[level], edge: "#232932", dashed: style.dashed && "#5b6470" })),
    name: "#c3cad3", halo: "#171c23f2", route: "#3f9bff", routeEdge: "#0d2f5c", choice: "#6b86a3", choiceEdge: "#1c2a39",
  },
};
