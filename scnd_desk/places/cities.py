"""Finding a city by the name that a planner types. Where two could be meant, the planner is asked."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import lru_cache
from typing import Literal
from unicodedata import normalize

from scnd_desk.places.distance import distances_km
from scnd_desk.places.gazetteer import City, gazetteer
from scnd_desk.places.names import name_key

__all__ = ["City", "PlaceError", "find_city"]

# A namesake is passed over, with a note, only where it is this many times smaller: Houston is not in Missouri.
DWARFED = 50
# With no country or region to go by, a namesake of this size is never passed over: Paris may be in Texas.
TOWN = 15_000
# A city that only has the name among its old or foreign names is a rival from this share of the size.
ALIAS_SHARE = 0.2
# GeoNames also lists districts and twin records under a city's name. Within this distance they are one place.
SAME_PLACE_KM = 10
MOST_CANDIDATES = 6

_HOME_NATIONS = {"england", "scotland", "wales", "northern ireland"}
_BY_HAND = "or fill in Latitude and Longitude."


class PlaceError(LookupError):
    """A city or country is unknown or ambiguous. Each of `candidates` can be typed into `column` as it stands."""

    def __init__(self, column: Literal["City", "Country"], message: str, cure: str, candidates: Sequence[str]) -> None:
        super().__init__(column, message, cure, tuple(candidates))
        self.column, self.message, self.cure, self.candidates = column, message, cure, tuple(candidates)

    def __str__(self) -> str:
        return f"{self.message} {self.cure}"


@lru_cache(maxsize=16_384)
def find_city(city: str, country: str = "") -> City:
    """Return the one city meant, or raise `PlaceError`.

    `city` may add a state, county or country after commas: `Portland, OR`. `country` is a name, an ISO code or blank.
    """
    city, country = " ".join(city.split()), " ".join(country.split())
    for name, areas in _readings(city):
        own, others = (_within(found, areas, country) for found in gazetteer().named(name_key(name)))
        exact = [found for found in own if _spelt(found.name) == _spelt(name)]
        if not name.isascii() and exact and _by_size(own)[0] in exact:
            own = exact  # Münster is not Munster, though Munster may be Münster
        if own or others:
            return _choose(city, own, others, narrowed=bool(areas or country))
    raise _unknown_city(city, country)


def _readings(text: str) -> list[tuple[str, list[str]]]:
    """List the ways to split the text into a name and the keys of its areas, the likeliest first."""
    parts = [part.strip() for part in re.split(r"[,;()]", text) if name_key(part)] or [""]
    # A name may itself hold brackets or a comma: Frankfurt (Oder).
    readings = [(" ".join(parts[:n]), list(map(name_key, parts[n:]))) for n in range(1, len(parts) + 1)]
    words = text.split()
    if len(parts) == 1:  # Portland OR, Charlotte North Carolina
        readings += [(" ".join(words[:-n]), [name_key(" ".join(words[-n:]))]) for n in (1, 2) if len(words) > n]
    return readings


def _spelt(name: str) -> str:
    return normalize("NFC", name).casefold()


def _within(cities: list[City], areas: list[str], country: str) -> list[City]:
    if country:
        home = gazetteer().countries[_country_code(country)]
        cities = [city for city in cities if city.country is home]
        if name_key(country) in _HOME_NATIONS:
            areas = [*areas, name_key(country)]
    return [city for city in cities if all(map(city.lies_in, areas))]


@lru_cache(maxsize=1024)
def _country_code(country: str) -> str:
    key, countries = name_key(country).removeprefix("the "), gazetteer().countries
    if key in _HOME_NATIONS:
        return "GB"
    for code, area in countries.items():
        if key in area.keys:
            return code
    names = {known: area.name for area in countries.values() for known in sorted(area.keys)}
    close = [area.name for area in countries.values() if key in name_key(area.name).split()]
    close = close or [names[known] for known in get_close_matches(key, names, cutoff=0.75)]
    close = list(dict.fromkeys(close))[:MOST_CANDIDATES]
    cure = "Type a country's name or ISO code, such as Germany or DE. A state goes with the city: Portland, OR."
    raise PlaceError("Country", f'"{country}" is not a known country.', _offer(close) if close else cure, close)


def _choose(typed: str, own: list[City], others: list[City], *, narrowed: bool) -> City:
    largest, *rest = _by_size(own + others)
    if largest in own:
        rest = [city for city in rest if city in own or city.population >= ALIAS_SHARE * largest.population]
    namesakes = [city for city in rest if _apart(largest, city) > SAME_PLACE_KM]
    if not namesakes:
        return largest
    rival, labels = namesakes[0].population, _labels([largest, *namesakes])
    # GeoNames gives some seats of government no population, so nothing counts as smaller than its own cut-off.
    if max(rival, 1000) * DWARFED <= largest.population and (narrowed or rival < TOWN):
        note = f'"{typed}" is taken to be {labels[0]}, not a far smaller namesake ({labels[:2][-1]}).'
        return replace(largest, note=note)
    message = f'"{typed}" could be any of {len(namesakes) + 1} places.'
    raise PlaceError("City", message, f"Type the one you mean, such as {_either(labels)}, {_BY_HAND}", labels)


def _unknown_city(typed: str, country: str) -> PlaceError:
    name, areas = _readings(typed)[0]
    key, places = name_key(name), gazetteer()
    keys = places.keys_starting(f"{key} ")[:50] + _misspellings(key) if key else []
    similar = [city for known in keys for found in places.named(known) for city in found]
    own, others = places.named(key)
    labels = _labels(_by_size(_within(similar, areas, country))[:3] + _by_size(own + others)[:3])
    message = f'"{typed}" is not a known city{f" in {country}" if country else ""}.'
    cure = f"{_offer(labels)} Otherwise type" if labels else "Type"
    return PlaceError("City", message, f"{cure} the nearest town of 1,000 people or more, {_BY_HAND}", labels)


def _misspellings(key: str) -> list[str]:
    """Return the known keys near this one. Its first letter is trusted, which keeps the search short."""
    letters = set(key)
    keys = gazetteer().keys_starting(key[0])
    near = [known for known in keys if abs(len(known) - len(key)) <= 2 and len(letters.difference(known)) <= 1]
    return get_close_matches(key, near, n=25, cutoff=0.8)


def _by_size(cities: list[City]) -> list[City]:
    return sorted(dict.fromkeys(cities), key=lambda city: -city.population)


def _apart(one: City, other: City) -> float:
    return float(distances_km(one.latitude, one.longitude, other.latitude, other.longitude)[0, 0])


def _labels(cities: list[City]) -> list[str]:
    """Name the first few cities, with their counties where the region does not tell them apart."""
    uses = Counter(city.label for city in set(cities))
    labels = [city.label if uses[city.label] == 1 else city.full_label for city in cities]
    return list(dict.fromkeys(labels))[:MOST_CANDIDATES]


def _offer(labels: Sequence[str]) -> str:
    return f"Did you mean {_either(labels)}?"


def _either(labels: Sequence[str]) -> str:
    return " or ".join(f'"{label}"' for label in labels)
