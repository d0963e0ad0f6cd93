// The live page's words, added to those of the maps. The German and Korean are model-written.
const { addPhrases, say } = navproto;

addPhrases({
  "Stops": ["Stationen", "경유지 목록"],
  "From": ["Von", "출발지"],
  "To": ["Nach", "도착지"],
  "Stop {0}": ["Halt {0}", "경유지 {0}"],
  "Add stop": ["+ Halt", "경유지 추가"],
  "Remove stop {0}": ["Halt {0} entfernen", "경유지 {0} 삭제"],
  "Move {0}: drag, or use the arrow keys": ["{0} verschieben: ziehen oder Pfeiltasten", "{0} 옮기기: 끌거나 화살표 키 사용"],
  "Reverse the trip": ["Richtung umkehren", "출발지와 도착지 바꾸기"],
  "Suggestions": ["Vorschläge", "추천 장소"],
  "address": ["Adresse", "주소"],
  "street": ["Straße", "도로"],
  "crossing": ["Kreuzung", "교차로"],
  "place": ["Ort", "장소"],
  "locality": ["Ortsteil", "지역"],
  "postcode": ["Postleitzahl", "우편번호"],
  "the nearest": ["am nächsten", "가장 가까운 곳"],
  "coordinates": ["Koordinaten", "좌표"],

  "Departure": ["Abfahrt", "출발 시각"],
  "Leave now": ["Jetzt los", "지금 출발"],
  "Leave at…": ["Abfahrt um…", "시각 지정…"],
  "Any time": ["Jederzeit", "시각 무관"],
  "Date and time on the city's clock": ["Datum und Uhrzeit in der Stadt", "도시 기준 날짜와 시각"],
  "city time": ["Ortszeit", "현지 시각"],
  "Options": ["Optionen", "옵션"],
  "Optimize": ["Route", "경로 기준"],
  "Fastest": ["Schnellste", "최단 시간"],
  "Shortest": ["Kürzeste", "최단 거리"],
  "As drivers here go": ["Wie hier üblich", "많이 가는 길"],
  "Avoid": ["Meiden", "피하기"],
  "Motorways": ["Autobahnen", "고속도로"],
  "Tolls": ["Maut", "유료 도로"],
  "Ferries": ["Fähren", "페리"],
  "Unpaved": ["Unbefestigt", "비포장"],
  "Units": ["Einheiten", "단위"],
  "As on the signs": ["Wie ausgeschildert", "표지판과 같게"],
  "Kilometres": ["Kilometer", "킬로미터"],
  "Miles": ["Meilen", "마일"],
  "Language": ["Sprache", "언어"],
  "Advanced": ["Erweitert", "고급"],
  "Streets to avoid": ["Straßen meiden", "피할 도로"],
  "Familiar streets": ["Vertraute Straßen", "익숙한 도로"],
  "One a line": ["Eine pro Zeile", "한 줄에 하나"],
  "Method": ["Verfahren", "방법"],
  "Alternatives": ["Alternativen", "대안 경로"],
  "Exact k shortest": ["Exakt k kürzeste", "정확한 k개 최단 경로"],
  "Number of routes": ["Anzahl der Routen", "경로 수"],
  "Show TMPS beside these": ["TMPS daneben zeigen", "TMPS 함께 보기"],

  "Reach": ["Reichweite", "도달 범위"],
  "Direction": ["Richtung", "방향"],
  "From A within": ["Von A in", "A에서 출발"],
  "To A within": ["Nach A in", "A에 도착"],
  "minutes": ["Minuten", "분 이내"],
  "The reach is drawn on the map.": ["Die Reichweite ist eingezeichnet.", "도달 범위를 지도에 표시했습니다."],
  "Start here": ["Von hier", "여기서 출발"],
  "Stop here on the way": ["Hier halten", "여기 경유"],
  "Go here": ["Hierhin", "여기로 도착"],
  "Reach from here": ["Reichweite von hier", "여기서 도달 범위"],

  "The chosen route": ["Die gewählte Route", "선택한 경로"],
  "Copy link": ["Link kopieren", "링크 복사"],
  "Copied": ["Kopiert", "복사됨"],
  "Share this link: {0}": ["Diesen Link teilen: {0}", "이 링크를 공유하세요: {0}"],
  "All routes:": ["Alle Routen:", "모든 경로:"],
  "Download:": ["Herunterladen:", "내려받기:"],

  "Type two addresses, or click the map twice.": ["Zwei Adressen eingeben oder zweimal in die Karte klicken.", "주소 두 개를 입력하거나 지도를 두 번 누르세요."],
  "Where to? Type a place, or click the map.": ["Wohin? Ort eingeben oder in die Karte klicken.", "도착지를 입력하거나 지도를 누르세요."],
  "From where? Type a place, or click the map.": ["Von wo? Ort eingeben oder in die Karte klicken.", "출발지를 입력하거나 지도를 누르세요."],
  "“{0}” fits several places. Which one?": ["„{0}“ passt zu mehreren Orten. Welcher ist gemeint?", "“{0}”에 맞는 장소가 여러 곳입니다. 어느 곳인가요?"],
  "Routes found: {0}. The first takes {1}.": ["Gefundene Routen: {0}. Die erste dauert {1}.", "경로 {0}개를 찾았습니다. 첫 경로는 {1} 걸립니다."],
  "The route that was chosen is not among the best now. These are.": ["Die gewählte Route gehört jetzt nicht zu den besten. Diese sind es.", "선택했던 경로는 지금 추천 경로에 없습니다. 아래가 현재 추천 경로입니다."],
  "The server cannot be reached.": ["Der Server ist nicht erreichbar.", "서버에 연결할 수 없습니다."],
  "The server answered {0}.": ["Der Server antwortete mit {0}.", "서버 응답: {0}"],

  "My location": ["Mein Standort", "내 위치"],
  "Finding your location…": ["Standort wird gesucht…", "위치를 찾는 중…"],
  "Browsers give your location only to pages on https or localhost. Type the place instead.": ["Browser geben den Standort nur an Seiten mit https oder localhost. Bitte den Ort eingeben.", "브라우저는 https나 localhost 페이지에만 위치를 제공합니다. 장소를 입력하세요."],
  "Your location is blocked. Allow it in the browser, or type the place.": ["Der Standort ist gesperrt. Im Browser erlauben oder den Ort eingeben.", "위치 접근이 차단되어 있습니다. 브라우저에서 허용하거나 장소를 입력하세요."],
  "Your location was not found. Try again, or type the place.": ["Der Standort wurde nicht gefunden. Erneut versuchen oder den Ort eingeben.", "위치를 찾지 못했습니다. 다시 시도하거나 장소를 입력하세요."],
  "You are outside the map of {0}. Type a place in it.": ["Sie sind außerhalb der Karte von {0}. Bitte einen Ort darin eingeben.", "현재 위치가 {0} 지도 밖입니다. 지도 안의 장소를 입력하세요."],
});

// Translates what page.html says. It runs before any text of a map or a user is in the page.
export function translatePage() {
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) texts.currentNode.data = texts.currentNode.data.replace(/\S(.*\S)?/, (phrase) => say(phrase));
  for (const name of ["aria-label", "placeholder"]) {
    for (const element of document.querySelectorAll(`[${name}]`)) element.setAttribute(name, say(element.getAttribute(name)));
  }
}
