"""Which heading means which field."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

from ....common.table import plain_name
from ...read_options import IGNORE, Columns, headings_in

# For each field, the usual names and then the looser ones, which count only where no usual one is.
_SPELLINGS = {
    "id": (
        "id custno customerno customerid customernumber custid nodeid customer cust node no number",
        "stopid siteid locationid clientid storeid pointid orderid deliveryid jobid stopno orderno "
        "ordernumber ordercode stopref code ref name customername stopname sitename locationname "
        "clientname storename stop site client store label",
    ),
    "x": ("x xcoord xcoordinate coordx cx", "xpos posx xcord coordinatex easting"),
    "y": ("y ycoord ycoordinate coordy cy", "ypos posy ycord coordinatey northing"),
    "latitude": ("latitude lat", "latitud gpslat geolat pointlat locationlat locationlatitude"),
    "longitude": (
        "longitude lon lng long",
        "longitud gpslon gpslng geolon pointlon locationlon locationlng locationlongitude",
    ),
    "position": ("latlon latlng latlong latitudelongitude", "gps"),
    "demand": (
        "demand quantity qty load weight",
        "demands delivery amount volume units parcels packages pallets boxes crates orderweight "
        "ordersize orderquantity customerdemand kg",
    ),
    "ready": (
        "ready readytime earliest earliesttime twstart twearly twopen start starttime open",
        "opens opening opentime openingtime opensat openfrom from timefrom windowstart windowopen "
        "windowfrom timewindowstart timewindowopen timewindowfrom twfrom twbegin twmin early "
        "earlytime earliestarrival earlieststart earliestdelivery notbefore startat readydate",
    ),
    "due": (
        "due duedate duetime latest latesttime twend twlate twclose end endtime close",
        "closes closing closetime closingtime closesat until openuntil to timeto windowend "
        "windowclose windowto timewindowend timewindowclose timewindowto twto twmax late latetime "
        "latestarrival lateststart latestdelivery deadline notafter endat",
    ),
    "window": ("timewindow window tw", "timewindows deliverywindow timeslot slot openinghours"),
    "service": (
        "service servicetime serviceduration duration",
        "servicetimes unloading unloadingtime unloadtime stoptime stopduration dwell dwelltime "
        "handlingtime visittime visitduration timeonsite",
    ),
    "depot": ("isdepot depot", "type kind role nodetype stoptype locationtype"),
    "capacity": ("capacity vehiclecapacity", "cap maxload payload maxpayload"),
    "vehicles": ("vehicles vehiclenumber fleet", "trucks vans lorries drivers"),
}
_RANKS = {
    spelling: (name, tier, order)
    for name, tiers in _SPELLINGS.items()
    for tier, words in enumerate(tiers)
    for order, spelling in enumerate(words.split())
}
_COUNT = "(?:number|num|no|nb|nr|n|max|maximum|count|available|size|total|of)"
_FLEET = re.compile(
    rf"{_COUNT}+(vehicle|truck|van|lorrie|driver|fleet)s?{_COUNT}*"
    rf"|(vehicle|truck|van|lorrie|driver)s?(count|available|total|max|limit)|fleet{_COUNT}+"
)
_CAPACITY = re.compile(r"(?!.*(battery|fuel|tank|depot|storage|used)).*capacit(y|ies).*")
SECONDS = {
    word: seconds
    for seconds, words in {
        1: "s sec secs second seconds",
        60: "min mins minute minutes",
        3600: "h hr hrs hour hours",
    }.items()
    for word in words.split()
}
_UNITS = {*SECONDS, "kg", "t", "lb", "lbs", "m", "km", "m3", "l", "deg", "dd", "units", "crates"}
_METRES = {"m": 1, "meters": 1, "metres": 1, "km": 1000, "mi": 1609.344, "miles": 1609.344}
# The words that name each kind of matrix.
MATRIX_NAMES = {
    "distance": re.compile(r"dist|length|\b(km|kms|m|mi|miles|(kilo)?met(er|re)s?)\b"),
    "time": re.compile(r"time|duration|\b(s|secs?|seconds|mins?|minutes|h|hours)\b"),
}
_AT_MOST = "max|limit|atmost|longest"
_EXTENT = "dur|time|hours|minutes|length|dist|km|mile|range|stops|visits|tasks|jobs|customers"
_LIMIT = re.compile(
    rf"(?=.*({_AT_MOST})).*({_EXTENT}|route|tour|shift|driv|travel|wait).*"
    rf"|(route|tour|shift|work(ing)?|driving|vehicle|van|truck)({_EXTENT}).*"
    r"|(driver|lunch|rest)?breaks?(dur.*|time.*|length|min.*)?"
)


def words_of(heading: str) -> list[str]:
    """`serviceTime_min` has the words service, time and min."""
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower())


def seconds_in(heading: str) -> int | None:
    """The unit of time that a heading ends in, as in `Service (min)` or `service_s`."""
    words = words_of(heading)
    return SECONDS.get(words[-1]) if words and plain_name(heading) != "twmin" else None


def unit_in(heading: str, kind: str) -> float | None:
    """The seconds or metres in the unit that the heading of a `kind` of matrix ends in."""
    words = [word for word in words_of(heading) if word != "matrix"]
    return (SECONDS if kind == "time" else _METRES).get(words[-1]) if words else None


@lru_cache(maxsize=1024)
def usual_meaning(heading: str) -> tuple[str, int, int] | None:
    """The field, the tier of the spelling and its place in the tier."""
    name, words = plain_name(heading), words_of(heading)
    if name in _RANKS:
        return _RANKS[name]
    if len(words) > 1 and words[-1] in _UNITS:
        bare = "".join(words[:-2] if words[-2] == "in" else words[:-1])
        if bare in _RANKS:
            return _RANKS[bare][0], 1, 0
    if _FLEET.fullmatch(name):
        return "vehicles", 1, 0
    return ("capacity", 1, 0) if _CAPACITY.fullmatch(name) else None


def _folded(heading: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", heading).casefold().split())


def _bare(heading: str) -> str:
    return re.sub(r"[(\[].*?[)\]]|[\W_]", "", _folded(heading))


class Headings:
    """The usual spellings, under the user's own. A field set to "" is one that the table lacks."""

    def __init__(self, columns: Columns | None) -> None:
        columns = dict(columns or {})
        self.ignored = headings_in(columns.pop(IGNORE, []))
        self.own = {name: str(heading) for name, heading in columns.items()}

    def places(self, wanted: str, headings: Sequence[str]) -> list[int]:
        """Where a heading that the user named is: as typed, or else less its case, marks and unit."""
        for form in (str, _folded, _bare):
            found = [k for k, h in enumerate(headings) if form(h) == form(wanted) != ""]
            if found:
                return found
        return []

    def is_ignored(self, heading: str) -> bool:
        """Whether the user said to leave this heading alone."""
        return _folded(heading) in map(_folded, self.ignored)

    def is_limit(self, label: str) -> bool:
        """Whether a heading, label or key bounds a route: `Max route duration`, `shift_length`."""
        fits = _LIMIT.fullmatch(plain_name(label[:200]))
        return bool(fits) and not (self.is_ignored(label) or self.field_of(label))

    def field_of(self, heading: str) -> str | None:
        """The field that a heading or label names, taken by itself."""
        for name, wanted in self.own.items():
            if self.places(wanted, [heading]):
                return name
        meaning = None if self.is_ignored(heading) else usual_meaning(heading)
        return meaning[0] if meaning and meaning[0] not in self.own else None

    def count(self, headings: Iterable[str]) -> int:
        """How many fields of a stop these headings name."""
        found = {self.field_of(heading[:200]) for heading in list(headings)[:200]}
        return len(found - {None, "capacity", "vehicles"})
