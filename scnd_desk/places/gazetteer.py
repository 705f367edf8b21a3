"""The shipped extract of GeoNames, which packaging/make_gazetteer.py writes.

The archive holds four tables of tab-separated lines. Lists within a field are separated by `|`.

    countries  ISO code, name, keys
    regions    name, keys
    cities     name, ISO code, region rows (widest first), latitude, longitude, population
    names      key, rows of the cities so named, rows of those also known so; sorted by key

Only the lines that a look-up touches are parsed, which keeps loading short.
"""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from zipfile import ZipFile

ARCHIVE = Path(__file__).with_name("data") / "geonames.zip"


@dataclass(frozen=True)
class Area:
    """A country, or a region of one, with the keys of every name and code that it goes by."""

    name: str
    keys: frozenset[str]


@dataclass(frozen=True)
class City:
    name: str
    regions: tuple[Area, ...]  # widest first
    country: Area
    latitude: float
    longitude: float
    population: int
    note: str = ""  # names the much smaller namesakes that a look-up passed over

    @property
    def label(self) -> str:
        return ", ".join([self.name, *(region.name for region in self.regions[:1]), self.country.name])

    @property
    def full_label(self) -> str:
        return ", ".join([self.name, *(region.name for region in reversed(self.regions)), self.country.name])

    def lies_in(self, key: str) -> bool:
        return any(key in area.keys for area in (self.country, *self.regions))


class Gazetteer:
    def __init__(self, path: Path) -> None:
        with ZipFile(path) as archive:
            countries, self._regions, self._cities, self._names = (
                archive.read(table).split(b"\n") for table in ("countries", "regions", "cities", "names")
            )
        self.countries = {code: _area(*fields) for code, *fields in map(_fields, countries)}

    def named(self, key: str) -> tuple[list[City], list[City]]:
        """Return the cities whose own name has this key, and those that have it as another name."""
        lines = self._lines(f"{key}\t")
        _, own, other = _fields(lines[0]) if lines else ("", "", "")
        return [self._city(row) for row in _rows(own)], [self._city(row) for row in _rows(other)]

    def keys_starting(self, prefix: str) -> list[str]:
        return [line[: line.index(b"\t")].decode() for line in self._lines(prefix)]

    def _lines(self, prefix: str) -> list[bytes]:
        start = prefix.encode()
        return self._names[bisect_left(self._names, start) : bisect_left(self._names, start + b"\xff")]

    def _city(self, row: int) -> City:
        name, code, regions, latitude, longitude, population = _fields(self._cities[row])
        areas = tuple(_area(*_fields(self._regions[region])) for region in _rows(regions))
        return City(name, areas, self.countries[code], float(latitude), float(longitude), int(population))


@cache
def gazetteer() -> Gazetteer:
    return Gazetteer(ARCHIVE)


def _fields(line: bytes) -> list[str]:
    return line.decode().split("\t")


def _rows(field: str) -> list[int]:
    return [int(row) for row in field.split("|") if row]


def _area(name: str, keys: str) -> Area:
    return Area(name, frozenset(keys.split("|")))
