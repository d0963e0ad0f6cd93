// Small line drawings on a grid of 24 by 24, so that they look alike whatever fonts there are.
(() => {
  const SVG = "http://www.w3.org/2000/svg";
  // A manoeuvre is drawn to the right, and mirrored for the left.
  const PATHS = {
    straight: "M12 21V4M6 10l6-6 6 6",
    slight: "M8 21v-7l9-9M10 5h7v7",
    turn: "M6 21v-8a4 4 0 0 1 4-4h10M15 4l5 5-5 5",
    sharp: "M6 21V5l12 12M18 10v7h-7",
    uturn: "M6 21V9a5 5 0 0 1 10 0v9M11 14l5 5 5-5",
    roundabout: "M13 22v-5a6.5 6.5 0 1 0-6.5-6.5V13M3 10l3.5 3.5L10 10",
    ring: "M12 23v-3.5a8 8 0 1 0 0-16 8 8 0 0 0 0 16M13.5 1.2L11 3.5l2.5 2.3",
    depart: "M12 7a5 5 0 1 0 0 10 5 5 0 0 0 0-10",
    arrive: "M6 22V3M6 4h13l-3 4.5 3 4.5H6",
    swap: "M8 19V5M4 9l4-4 4 4M16 5v14M12 15l4 4 4-4",
    locate: "M12 6a6 6 0 1 0 0 12 6 6 0 0 0 0-12M12 2v4M12 18v4M2 12h4M18 12h4M12 12h.01",
    grip: "M8 4h.01M16 4h.01M8 12h.01M16 12h.01M8 20h.01M16 20h.01",
    remove: "M7 7l10 10M17 7L7 17",
    fit: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
    tiles: "M12 4l9 5-9 5-9-5zM3 14l9 5 9-5",
    voice: "M3 9v6h4l5 4V5L7 9zM16 9a4 4 0 0 1 0 6M18.5 6a8 8 0 0 1 0 12",
    muted: "M3 9v6h4l5 4V5L7 9zM16 9l6 6M22 9l-6 6",
    night: "M20 14.5A8.5 8.5 0 0 1 9.5 4 8.5 8.5 0 1 0 20 14.5",
    car: "M12 3l8 18-8-4.5L4 21z",
    "by car": "M3 17v-4l2.5-6h13l2.5 6v4zM3.5 12.5h17M6 17v2.5M18 17v2.5M7 14.8h.01M17 14.8h.01",
    "by bicycle": "M5.5 12a3.7 3.7 0 1 0 .01 0M18.5 12a3.7 3.7 0 1 0 .01 0M5.5 15.7L9.5 9h6.5l-4.5 6.7zM8 6.5h3M11.5 15.7L9 6.5M18.5 15.7L15 5.5h2.5",
    "by foot": "M13.5 2.5a1.5 1.5 0 1 0 .01 0M12.5 8.5l-1.3 6 3.3 2.8.8 4.7M11.2 14.5L8 22M7.5 13l1-3.2 4-1.3 1.8 3.3 3.2 1.4",
    "by truck": "M4.5 17H2V5h12v12H9M14 9h4.5l3.5 4.5V17h-2M14 17h1.5M6.8 15.3a2.2 2.2 0 1 0 .01 0M17.8 15.3a2.2 2.2 0 1 0 .01 0",
    // The arrows of one lane share their stem.
    "lane straight": "M12 22V3M8.5 6.5L12 3l3.5 3.5",
    "lane slight": "M12 22v-9l7-7M14.5 5.5h5v5",
    "lane turn": "M12 22v-6a4 4 0 0 1 4-4h6M18.5 8.5L22 12l-3.5 3.5",
    "lane sharp": "M12 22V9l8 8M20.5 12.5v5h-5",
    "lane uturn": "M12 22V10a3.5 3.5 0 0 1 7 0v7M16 14.5l3 3 3-3",
  };

  navproto.sign = (name, mirrored = false) => {
    const [svg, path] = ["svg", "path"].map((tag) => document.createElementNS(SVG, tag));
    svg.setAttribute("viewBox", "0 0 24 24");
    svg.setAttribute("class", mirrored ? "np-sign np-mirrored" : "np-sign");
    svg.setAttribute("aria-hidden", "true");
    path.setAttribute("d", PATHS[name]);
    svg.append(path);
    return svg;
  };

  // Its name, and whether it is mirrored.
  function arrowOf(direction, drivesLeft) {
    if (direction === "uturn") return ["uturn", !drivesLeft];
    const [, degree = "turn", side] = /^(?:(slight|sharp) )?(left|right)$/.exec(direction) ?? [];
    return side ? [degree, side === "left"] : ["straight", false];
  }

  // Roundabouts and U-turns go the other way round where traffic keeps left.
  navproto.stepSign = ({ type, modifier }, drivesLeft) => {
    if (type === "depart" || type === "arrive") return navproto.sign(type);
    if (type.includes("roundabout") || type.includes("rotary")) return navproto.sign("roundabout", drivesLeft);
    return navproto.sign(...arrowOf(modifier, drivesLeft));
  };

  navproto.laneSign = (indication, drivesLeft) => {
    const [name, mirrored] = arrowOf(indication, drivesLeft);
    return navproto.sign(`lane ${name}`, mirrored);
  };
})();
