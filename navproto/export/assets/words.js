// The pages' own words. The English phrase is the key; the German and Korean are model-written.
(() => {
  const COLUMNS = { de: 0, ko: 1 };
  const phrases = {
    "Map": ["Karte", "지도"],
    "Fit the whole in view": ["Alles zeigen", "전체 보기"],
    "Tiles from OpenStreetMap (online)": ["Kacheln von OpenStreetMap (online)", "OpenStreetMap 타일 (온라인)"],
    "Routes": ["Routen", "경로"],
    "Route {0}:": ["Route {0}:", "경로 {0}:"],
    "Steps": ["Schritte", "상세 안내"],
    "Steps of route {0}": ["Schritte der Route {0}", "경로 {0} 상세 안내"],
    "Print": ["Drucken", "인쇄"],
    "Leave {0}": ["Abfahrt {0}", "{0} 출발"],
    "Arrive by {0}": ["Ankunft bis {0}", "{0}까지 도착"],
    "leave {0}": ["Abfahrt {0}", "{0} 출발"],
    "leave {0} to be in time 9 times in 10": ["ab {0} in 9 von 10 Fällen pünktlich", "{0} 출발 시 10번 중 9번 정시 도착"],
    "{0} the day before": ["{0} am Vortag", "전날 {0}"],
    "arrive {0}": ["Ankunft {0}", "{0} 도착"],
    "{0} next day": ["{0} am Folgetag", "다음 날 {0}"],
    "likely {0}": ["meist {0}", "보통 {0}"],
    "1 turn": ["1× abbiegen", "회전 1회"],
    "{0} turns": ["{0}× abbiegen", "회전 {0}회"],
    "{0}% shared": ["{0} % gemeinsam", "{0}% 겹침"],
    "{0}% familiar": ["{0} % vertraut", "익숙한 길 {0}%"],
    "{0}% cycleways": ["{0} % Radwege", "자전거 도로 {0}%"],
    "{0}% quiet streets": ["{0} % ruhige Straßen", "한적한 길 {0}%"],
    "{0}% busy roads": ["{0} % Hauptstraßen", "큰길 {0}%"],
    "push {0}": ["{0} schieben", "{0} 끌고 가기"],
    "{0} notes": ["{0} Hinweise", "알림 {0}건"],
    "Why no more routes?": ["Warum nicht mehr Routen?", "경로가 더 없는 이유"],
    "usual": ["üblich", "많이 가는 길"],
    "recommended": ["empfohlen", "추천 경로"],
    "fastest": ["am schnellsten", "최단 시간"],
    "shortest": ["am kürzesten", "최단 거리"],
    "fewest turns": ["am einfachsten", "최소 회전"],
    "most familiar": ["am vertrautesten", "가장 익숙한 길"],
    "uses tolls": ["Maut", "유료 도로"],
    "uses motorway": ["Autobahn", "고속도로"],
    "uses ferry": ["Fähre", "페리"],
    "{0} s": ["{0} s", "{0}초"],
    "{0} min": ["{0} min", "{0}분"],
    "{0} h {1} min": ["{0} h {1} min", "{0}시간 {1}분"],
  };

  // The language and units of the page, and the side that the city drives on.
  navproto.terms = { lang: "en", units: "km", drivesLeft: false };
  navproto.languages = ["en", ...Object.keys(COLUMNS)];
  navproto.addPhrases = (more) => Object.assign(phrases, more);

  // A phrase that is not in the table stays as it is.
  navproto.say = (phrase, ...values) =>
    (phrases[phrase]?.[COLUMNS[navproto.terms.lang]] ?? phrase).replace(/\{(\d)\}/g, (_, i) => values[i]);
})();
