"""What people call each role's column, the likelier name first, and as `roles.folded` gives them."""

_TRIPS = "trip track trace trajectory traj journey ride route order session"
_VEHICLES = "vehicle taxi car cab device driver user"
_MORE_VEHICLES = "unit asset tracker truck van bus courier fahrzeug vehicule vehiculo veicolo veiculo voertuig"


def _numbered(kinds: str, endings: str) -> str:
    return " ".join(kind + ending.strip("-") for kind in kinds.split() for ending in endings.split())


_WORDS = {
    "id": "id",
    "name": "name label nom nombre nome naam nazwa nazev bezeichnung customer customername client company kunde "
    "firma cliente klant 이름 名称 名前 название имя",
    "place": "place address location coordinates fulladdress adresse anschrift direccion indirizzo endereco morada "
    "adres adresa osoite latlon latlng 주소 住所 地址 адрес",
    "address": "address fulladdress addresses adresse adressen anschrift direccion indirizzo endereco morada adres "
    "adresa adress osoite 주소 住所 地址 адрес",
    "lat": "lat latitude latdeg latitudedeg gpslat gpslatitude positionlat breitengrad geobreite latitud latitudine "
    "breedtegraad enlem 위도 緯度 纬度 широта latitudens",
    "lon": "lon lng long longitude londeg longitudedeg gpslon gpslng gpslongitude positionlong langengrad laengengrad "
    "geolange longitud longitudine lengtegraad boylam 경도 経度 经度 долгота longitudeew",
    "x": "x easting xcoord pointx rechtswert",
    "y": "y northing ycoord pointy hochwert",
    "geometry": "geometry geom wkt wkb point thegeom wktgeom geometrie",
    "line": "polyline linestring line coordinates coords",
    "crs": "crs srid epsg",
    "north_south": "ns lathemisphere latitudehemisphere latdir latitudedirection latref latituderef northsouth",
    "east_west": "ew lonhemisphere longitudehemisphere londir longitudedirection lonref longituderef eastwest",
    "trip": f"{_numbered(_TRIPS, 'id no number fid')} trip track trace trajectory tid "
    + _numbered("journey fahrt trajet viaje viaggio viagem rit", "- id nr"),
    "vehicle": f"{_numbered(_VEHICLES, 'id -')} uid {_numbered(_MORE_VEHICLES, 'id -')} "
    f"{_numbered(f'{_VEHICLES} {_MORE_VEHICLES}', 'no nr number name')} imei vin registration reg regno plate "
    "licenseplate licenceplate numberplate kennzeichen immatriculation matricula targa kenteken 차량 차량번호",
    "time": "timestamp datetime time timeutc utctime timestamputc datetimeutc localtime timelocal gpstime fixtime "
    "recordedat unixtime unix epoch timestampms timems times ts t utc seconds devicetime eventtime positiontime "
    "coordtimes timestamps "
    "createdat loggedat measuredat capturedat zeitstempel zeitpunkt uhrzeit zeit horodatage dateheure heure "
    "fechahora datahora hora dataora ora orario tijd tijdstip czas cas aika saat 일시 시간 시각 日時 時刻 时间 время",
    "date": "date day utcdate localdate gpsdate datum fecha data tarih 날짜 일자 日付 日期 дата",
    "depart": "depart departure departtime departuretime departat departuredatetime starttime startdatetime "
    "pickuptime pickupdatetime abfahrt abfahrtszeit heuredepart horasalida partenza vertrektijd 출발시간",
    "arrive_by": "arriveby arrivalby arrivebytime latestarrival ankunftbis",
    "direction": "direction dir traveldirection directionoftravel richtung fahrtrichtung sens sentido direzione "
    "richting kierunek 방향 方向 направление",
    "speed": "kmh speedkmh speedkph kph edgespeedinkmh speedinkmh speedkphmean speed mph speedmph speedmphmean "
    "avgspeed averagespeed meanspeed geschwindigkeit vitesse velocidad velocita velocidade snelheid predkosc "
    "속도 速度 скорость",
    "speed_unit": "speedunit speedunits unit units",
    "travel_time": "traveltime traveltimes",
    "from_node": "fromnode fromnodeid fromosmid fromosmnode osmstartnodeid from fromid u source startnode",
    "to_node": "tonode tonodeid toosmid toosmnode osmendnodeid to toid v target endnode",
    "way": "wayid osmwayid osmway way osmid",
    **{role: role for role in ("key", "length", "unedited")},
    "is_forward": "isforward forward",
    "is_backward": "isbackward backward isreversed reversed isreverse reverse",
    "heading": "heading bearing compass bound",
    "weekday": "weekday weekdays dayofweek dow isoweekday day days daytype wochentag 요일",
    "hour": "hour hours hourofday hr timeofday starthour fromhour hourfrom stunde",
    "end_hour": "endhour tohour hourto untilhour endtime totime timeto slotend intervalend periodend",
    "minute": "minute startminute minuteofhour quarter quarterhour quarterofhour",
    "slot": "slot timeslot timebin interval timeinterval period timeperiod starttime fromtime timefrom slotstart "
    "intervalstart periodstart utctimestamp measurementtstamp",
    "street": "street streetname streetaddress road address1 addressline1 addrstreet strasse rue voie calle rua "
    "straat ulica ulice katu sokak 도로명 улица str strassehausnummer strasseundhausnummer strassenr straatnaam via "
    "logradouro gata gatuadress gateadresse vej vejnavn katuosoite utca strada",
    "address_2": "address2 addressline2 street2",
    "house_letter": "houseletter housenumbersuffix toevoeging huisletter huisnummertoevoeging hausnummernzusatz",
    "number": "number no nr num n house",
    "house_number": "housenumber houseno housenr streetnumber streetno addrhousenumber buildingnumber hausnummer "
    "hausnr numero civico huisnummer numerdomu nrdomu numerocivico husnummer husnr cislopopisne "
    "cislodomu hazszam kapino 건물번호 дом",
    "postcode": "postcode postcodes zipcodes postalcode zip zipcode addrpostcode plz postleitzahl codepostal "
    "codigopostal cap cep psc cp postnr npa postakodu kodpocztowy postinumero postnummer 우편번호 "
    "郵便番号 邮编 индекс",
    "town": "city town municipality locality village suburb posttown addrcity ort stadt gemeinde ville "
    "commune ciudad localidad municipio citta comune cidade plaats woonplaats miasto miejscowosc "
    "mesto obec kaupunki sehir towncity citytown wohnort plzort localite localita poblacion "
    "postort poststed postitoimipaikka 도시 市区町村 城市 город",
    "region": "state province county region bundesland provincia",
    "country": "country countrycode land pays pais paese",
}
SYNONYMS = {role: tuple(dict.fromkeys(words.split())) for role, words in _WORDS.items()}

# The words that say which end of a trip a column belongs to.
ENDS = {
    "origin": ("origin", "from", "start", "orig", "pickup", "source", "von", "origine", "origen", "origem", "출발지"),
    "destination": ("destination", "dest", "to", "end", "dropoff", "delivery", "target", "nach", "ziel", "destino",
                    "destinazione", "도착지"),
}  # fmt: skip
# These name an end only with another word, as in source_lat.
VAGUE_ALONE = ("source", "target", "delivery")

# What a header may end in, and the unit or clock that this stands for.
UNITS = {
    **dict.fromkeys(["kmh", "km/h", "kph", "kmph", "km/hr"], "km/h"),
    **dict.fromkeys(["mph", "mi/h"], "mph"),
    **dict.fromkeys(["m/s", "mps"], "m/s"),
    **dict.fromkeys(["kn", "kt", "kts", "knots"], "knots"),
    **dict.fromkeys(["s", "sec", "secs", "seconds"], "s"),
    **dict.fromkeys(["min", "mins", "minutes"], "min"),
    **dict.fromkeys(["ms", "millis"], "ms"),
    **dict.fromkeys(["deg", "degrees", "°", "dd", "wgs84"], "degrees"),
    **dict.fromkeys(["utc", "gmt"], "utc"),
    **{unit: unit for unit in ("m", "km", "local")},
}

# A header with one of these words seems to be of the kind, even where it is no role's synonym.
TELLING_WORDS = {
    "a time": "time timestamp datetime date hour minute weekday period when zeit datum heure fecha hora",
    "a vehicle": "vehicle device imei plate registration",
    "a direction": "direction",
    "part of an address": "address street city town postcode zip state province county region country",
}
