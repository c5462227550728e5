"""The words that label a timetable, in the languages of its planners."""

import re
import unicodedata
from enum import Enum
from functools import lru_cache


class Heading(Enum):
    """What a row or a column holds."""

    ARRIVAL = "arrival"
    DEPARTURE = "departure"
    PASS = "pass"
    TIME = "time"
    STATION = "station"
    TRAIN = "train"
    LINE = "line"
    PLATFORM = "platform"
    DISTANCE = "distance"
    DURATION = "duration"
    DATE = "date"
    DAYS = "days"
    SEQUENCE = "sequence"
    CONNECTION = "connection"
    ACTUAL = "actual"
    TRIP_END = "origin or destination"


CALL_HEADINGS = (Heading.ARRIVAL, Heading.DEPARTURE, Heading.PASS)

# Without accents or capitals. An underscore joins the words of a phrase.
_WORDS = {
    Heading.ARRIVAL: """a ar arr arrive arrives arrival arrivals arriving sta an ank ankunft
        ankunftszeit arrivee arrivo arrivi llegada llegadas lleg ll chegada cheg arribada aan
        aankomst aankomsttijd ankomst ankomsttid tulo tuloaika saapuu saapuminen przyjazd przyj
        prijezd prij prichod erk erkezes sosire varis dolazak prihod приб прибытие прибуття
        пристига αφιξη 着 到着 到 到达 到站 到達 도착""",
    Heading.DEPARTURE: """d dp dep dept depart departs departure departures departing std lv leave
        leaves ab abf abfahrt abfahrtszeit partenza partenze part p salida salidas sal partida
        saida sortida v vertrek vertrektijd avg avgang avgangstid afg afgang lahto lahtoaika lahtee
        odjazd odj o odjezd odchod ind indulas plecare kalkis odlazak polazak odhod отпр
        отправление відправлення заминава αναχωρηση 発 出発 发 出发 发车 开车 發 開 출발""",
    Heading.PASS: """pass passes passing durchfahrt durch df passage transito paso doorkomst
        przejazd 通過 通过 통과""",
    Heading.TIME: """time times zeit uhrzeit heure horaire ora orario hora horario tijd tid aika
        czas godzina cas ido saat время 時刻 时间 时刻 時間 시각 시간""",
    Heading.STATION: """station stations stop stops location locations place timing_point tiploc
        bahnhof bahnhofe bf halt haltestelle haltestellen betriebsstelle betriebspunkt ort gare
        gares arret arrets stazione stazioni fermata localita estacion estaciones parada estacao
        estacio paragem halte stasjon asema liikennepaikka stacja przystanek stanice stanica
        zastavka allomas statie statia gara istasyon durak kolodvor postaja станция станція гара
        σταθμος 駅 駅名 站 车站 站名 車站 역 역명 정차역""",
    Heading.TRAIN: """train trains trip trips headcode service run zug zuge zugnummer zugnr fahrt
        fahrtnummer kurs course circulation treno treni corsa tren trenes comboio trem trein
        treinnummer rit tag tagnummer tog tognummer juna junanumero pociag pociagu vlak vlaku spoj
        vonat vonatszam поезд поезда поїзд влак 列車 列車番号 车次 列车 車次 열차 열차번호""",
    Heading.LINE: """line route linie ligne linea linha linia lijn linje linja linka vonal hat serie
        treinserie линия маршрут 路線 线路 노선""",
    Heading.PLATFORM: """platform platforms plat plt pl track gleis gl bahnsteig voie quai binario
        bin anden via spoor spar spor raide laituri peron tor kolej nastupiste vagany путь
        платформа 番線 站台 股道 승강장""",
    Heading.DISTANCE: """km kms kilometre kilometres kilometer kilometers pk mile miles mileage
        distance dist chainage entfernung distanz distanza distancia afstand км 距離 里程 キロ
        営業キロ 거리""",
    Heading.DURATION: """dw dwell duration min mins minutes run_time runtime running running_time
        journey_time travel_time trip_time stop_time total_time layover headway interval allowance
        fahrzeit fz haltezeit hz aufenthalt reisezeit dauer wendezeit takt duree temps_de_parcours
        stationnement durata sosta percorrenza duracion duracao rijtijd reistijd halteertijd
        gangtid restid postoj стоянка 所要時間 停车时间 소요시간""",
    Heading.DATE: "date datum data fecha dato betriebstag paiva дата 日付 日期 날짜",
    Heading.DAYS: """days day calendar runs verkehrstage tage jours giorni dias dagen dagar dni
        運転日 운행요일""",
    Heading.SEQUENCE: "seq sequence order reihenfolge ordre ordine orden volgorde 站序 순서",
    Heading.CONNECTION: """connection connections anschluss anschlusse correspondance
        correspondances coincidenza enlace aansluiting""",
    Heading.TRIP_END: """from to origin destination von nach ziel origine destinazione origen
        destino van naar""",
    Heading.ACTUAL: "actual observed ist effettivo effettiva prognose delay",
}
_FILLERS = """id no nr num number numero nummer n code name nom nome nombre naam nazwa of de du di
    del la planned scheduled sched plan soll public working номер"""
_KINDS_OF_TRAIN = """express local fast slow stopping stopper semi limited rapid freight goods
    regional intercity interregio sprinter shuttle peak morning evening outbound inbound up down
    ic ice ec ir re rb tgv ter eilzug schnellzug regio omnibus direct regionale rapido expreso
    sneltrein stoptrein"""
_HALF_DAYS = {"am": "am", "a m": "am", "morn": "am", "pm": "pm", "p m": "pm", "aft": "pm"}
_MARKS = frozenset("|¦│┃‖-–—−.…·:~<>()/\\*_=↓↑→←⇣⇡▼▲レ⋮〃„”»'\" ")
_REPEATS = re.compile(
    r"\b(?:every|hourly|same minutes|alle \d|stundlich|toutes les|ogni|cada|elke|varje|hver"
    r"|co \d|kazd)|毎時|每隔"
)
_CANCELLED = re.compile(
    r"cancell?ed|withdrawn|(?:fallt aus|entfallt|ausfall)|supprime|annule|soppresso|cancellato"
    r"|cancelado|suprimido|vervalt|opgeheven|installt|運休|停运|운휴"
)
_LONGEST_LABEL = 60


@lru_cache(maxsize=20_000)
def tokens(text: str) -> tuple[str, ...]:
    """A label's words and numbers, without accents or capitals."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[: 4 * _LONGEST_LABEL])
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return tuple(re.findall(r"[^\W\d_]+|\d+", unicodedata.normalize("NFC", bare)))


_HEADINGS = {tokens(word): heading for heading, words in _WORDS.items() for word in words.split()}
_FILLER_WORDS = frozenset(tokens(_FILLERS))
_KIND_WORDS = frozenset(tokens(_KINDS_OF_TRAIN))
# In a label of several words, such as "actual arrival time" or "train date", the earliest counts.
_PRECEDENCE = (
    Heading.ACTUAL,
    Heading.TRIP_END,
    Heading.CONNECTION,
    Heading.PLATFORM,
    Heading.DISTANCE,
    Heading.DURATION,
    Heading.SEQUENCE,
    *CALL_HEADINGS,
    Heading.DATE,
    Heading.DAYS,
    Heading.TIME,
    Heading.STATION,
    Heading.LINE,
    Heading.TRAIN,
)


@lru_cache(maxsize=20_000)
def heading_of(text: str) -> Heading | None:
    """What a label says that its row or column holds. Every word of it must be a known one.

    >>> heading_of("Heure d'arrivée").value, heading_of("train_id").value, heading_of("Mile End")
    ('arrival', 'train', None)
    """
    if len(text) > _LONGEST_LABEL:
        return None
    words = tokens(re.sub(r"(?<=.)[(\[{].*|\b[dl]['’]", "", text))
    if len(words) > 1:
        words = tuple(word for word in words if word not in _FILLER_WORDS)
    for suffix in ("时间", "時刻", "時間", "시각", "시간"):
        if len(words) == 1 and (words[0].removesuffix(suffix),) in _HEADINGS:
            words = (words[0].removesuffix(suffix),)
    if words in _HEADINGS:
        return _HEADINGS[words]
    # In "Station A" and "Line D", the letter is a name.
    found = {_HEADINGS.get((word,)) if len(word) > 1 else None for word in words}
    if None in found or (len(found) == 1 and len(words) > 2):
        return None
    if {Heading.ARRIVAL, Heading.DEPARTURE} <= found:
        return Heading.TIME
    return next((heading for heading in _PRECEDENCE if heading in found), None)


def call_heading(text: str) -> Heading | None:
    """Whether a label means an arrival, a departure or a pass."""
    heading = heading_of(text)
    return heading if heading in CALL_HEADINGS else None


def split_label(text: str) -> tuple[str, Heading | None]:
    """A name, and the arr or dep that is written after it or before it.

    >>> split_label("Bern (ab)")
    ('Bern', <Heading.DEPARTURE: 'departure'>)
    """
    for pattern, name, label in (
        (r"(.*[^\s,:_.…(\[-])[\s,:_.…(\[-]+(\w+)\.?[)\]]?", 1, 2),
        (r"(\w{2,})\.?[\s:_]+(.+)", 2, 1),
        (r"(.+?)([着発到发])", 1, 2),
    ):
        match = re.fullmatch(pattern, text) if len(text) <= 2 * _LONGEST_LABEL else None
        if match and (heading := call_heading(match[label])):
            return match[name], heading
    return text, None


def is_mark(text: str) -> bool:
    """Whether a cell has only a sign for no stop, such as a bar, a dash or dots."""
    return _MARKS.issuperset(text)


def has_letters(text: str) -> bool:
    """Whether text could be a name."""
    return not is_mark(text) and any(letter.isalpha() for letter in text)


def sounds_like_train(text: str) -> bool:
    """Whether a label is more like a train's than a station's, as `IC 512` and `Express` are."""
    words = tokens(text)
    headings = {_HEADINGS.get((word,)) for word in words if len(word) > 3}
    if not words or Heading.STATION in headings:
        return False
    numbered = words[-1].isdigit() or bool(re.search(r"\d{3}|^\d[A-Z]\d\d", text))
    return numbered or Heading.TRAIN in headings or words[0] in _KIND_WORDS


def half_day_of(text: str) -> str:
    """`am` or `pm` if a cell says just that, else nothing."""
    return _HALF_DAYS.get(" ".join(tokens(text)), "")


def says_cancelled(text: str) -> bool:
    """Whether a cell says just that a train does not run."""
    return bool(_CANCELLED.fullmatch(" ".join(tokens(text))))


def says_repeat(text: str) -> bool:
    """Whether text stands for trains that are not written out, as `then every 30 minutes` does."""
    return bool(_REPEATS.search(" ".join(tokens(text))))
