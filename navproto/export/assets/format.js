// Times and distances as a driver reads them.
(() => {
  const { say, terms } = navproto;
  const METRES_PER_MILE = 1609.344, METRES_PER_FOOT = 0.3048;
  const MINUTE_MS = 60_000;

  const minutesText = (minutes) => (minutes < 60 ? say("{0} min", minutes) : say("{0} h {1} min", Math.floor(minutes / 60), minutes % 60));
  const secondsText = (seconds) => say("{0} s", seconds);
  const wholeMinutes = (seconds) => (seconds > 0 ? Math.max(Math.round(seconds / 60), 1) : 0);

  // The city's wall clock, held as if it were UTC, so that the browser's own zone plays no part.
  const wallClock = (iso) => Date.parse(`${iso.slice(0, 19)}Z`);
  const dayAndTime = (ms) => new Date(ms).toISOString().slice(0, 16).split("T");

  function arrival(route, trip, minutes) {
    // The clocks may change on the way.
    const depart = wallClock(trip.depart), shift = Math.round((wallClock(route.arrive) - depart - 1000 * route.duration_s) / MINUTE_MS);
    const [day, time] = dayAndTime(depart + (minutes + shift) * MINUTE_MS);
    return day === trip.depart.slice(0, 10) ? time : say("{0} next day", time);
  }

  // Rounded down, so that it is in time.
  const leaving = (iso, trip) => (iso.slice(0, 10) === trip.arrive_by.slice(0, 10) ? iso.slice(11, 16) : say("{0} the day before", iso.slice(11, 16)));

  // Rounded outwards, so that it holds the time beside it.
  function range([low, high]) {
    const least = Math.floor(low / 60), most = Math.ceil(high / 60);
    return least < most && `${most < 60 ? least : minutesText(least)}–${minutesText(most)}`;
  }

  // All of a card's times follow from the rounded duration, so that they add up as shown.
  navproto.times = (route, trip) => {
    const first = trip.routes[0].duration_s, minutes = wholeMinutes(route.duration_s);
    const [rounded, text] = first < 59.5 ? [Math.round, secondsText] : [wholeMinutes, minutesText];
    const extra = rounded(route.duration_s) - rounded(first);
    return {
      duration: text(rounded(route.duration_s)),
      extra: extra !== 0 && (extra < 0 ? "−" : "+") + text(Math.abs(extra)),
      arrive: !trip.arrive_by && route.arrive && arrival(route, trip, minutes),
      leave: trip.arrive_by && leaving(route.depart, trip),
      safe: route.safe_depart && leaving(route.safe_depart, trip),
      range: route.duration_range_s && range(route.duration_range_s),
    };
  };

  navproto.duration = (seconds) => minutesText(wholeMinutes(seconds));

  navproto.departure = ({ depart, arrive_by: deadline }) => {
    const iso = deadline ?? depart;
    const day = new Date(wallClock(iso)).toLocaleDateString(terms.lang, { weekday: "short", day: "numeric", month: "short", timeZone: "UTC" });
    return say(deadline ? "Arrive by {0}" : "Leave {0}", `${day}, ${iso.slice(11, 16)}`);
  };

  navproto.distance = (metres) => {
    const tenths = (value) => value.toLocaleString(terms.lang, { minimumFractionDigits: 1, maximumFractionDigits: 1 });
    if (terms.units === "mi") return metres < METRES_PER_MILE / 10 ? `${10 * Math.round(metres / METRES_PER_FOOT / 10)} ft` : `${tenths(metres / METRES_PER_MILE)} mi`;
    return metres < 999.5 ? `${Math.round(metres)} m` : `${tenths(metres / 1000)} km`;
  };
})();
