"""The units that a workbook states in passing. Nothing is converted, so units that disagree must be named."""

from __future__ import annotations

import re
from typing import Literal

from scnd_desk.workbook.reading.cells import Spot, quoted
from scnd_desk.workbook.reading.findings import Findings

Dimension = Literal["time", "period", "currency"]


def _meanings(**spellings: str) -> dict[str, str]:
    return {word: meaning for meaning, listed in spellings.items() for word in listed.split()}


TIME_UNITS = _meanings(
    seconds="s sec secs second seconds",
    minutes="min mins minute minutes",
    hours="h hr hrs hour hours",
    days="d day days",
    weeks="wk wks week weeks",
)
_PERIODS = _meanings(
    year="year yr annum annual yearly", quarter="quarter quarterly", month="month mo monthly",
    week="week wk weekly", day="day daily",
)  # fmt: skip
_CODES = (
    "aed ars aud bgn brl cad chf clp cny cop czk dkk egp eur gbp hkd huf idr ils inr irr jpy kes krw mxn myr ngn nok "
    "nzd php pkr pln rmb ron rub sar sek sgd thb try twd uah usd vnd zar"
)
CURRENCY_CODES = frozenset(_CODES.split())
_CURRENCY_SIGNS = {"€": "EUR", "£": "GBP", "₹": "INR", "$": "$", "usd": "$", "cad": "$", "aud": "$", "nzd": "$"}
_CURRENCY_SIGNS |= dict.fromkeys(("sgd", "hkd", "mxn", "brl", "ars", "clp", "cop", "twd"), "$")
UNIT_WORDS = frozenset(
    {*TIME_UNITS, *_PERIODS, *CURRENCY_CODES} - {"min", "mins"}
    | {"unit", "pallet", "tonne", "ton", "kg", "case", "piece", "pc", "per", "in", "k", "euro", "dollar", "total"}
    | {"t", "deg", "degree"}
)
_SCALE = re.compile(
    r"thousand|million|\b(1[,. ]?)?000s?\b|\b(k|m|mn|mio|t)\s?(€|£|\$|eur\b|usd\b|gbp\b)|[€£$]\s?(k|m|mn)\b|[(\[]k[)\]]"
)


class Units:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._stated: dict[Dimension, dict[str, Spot]] = {"time": {}, "period": {}, "currency": {}}

    def state(self, dimension: Dimension, unit: str, spot: Spot) -> None:
        if dimension == "currency":
            unit = _CURRENCY_SIGNS.get(unit.lower(), unit.upper())
        self._stated[dimension].setdefault(unit, spot)

    def read_label(self, label: str, spot: Spot, *, is_time: bool) -> None:
        """Note the units in the header of a column or grid of figures."""
        text = label.casefold()
        found = re.findall(r"[^\W\d_]+|[€£$₹]", text)
        if is_time:
            if unit := time_unit(label):
                self.state("time", unit, spot)
            return
        for word in found:
            if word in _PERIODS:
                self.state("period", _PERIODS[word], spot)
            elif word in CURRENCY_CODES or word in _CURRENCY_SIGNS:
                self.state("currency", word, spot)
        if _SCALE.search(text):
            message = f"{quoted(label)} suggests thousands or millions, but the figures are read as they stand."
            cure = "Multiply them out, unless every other figure is scaled to match."
            self._findings.warn(spot, "scaled figures", message, cure)

    def check(self) -> None:
        for dimension, stated in self._stated.items():
            (first, there), *others = list(stated.items()) or [("", Spot())]
            for unit, spot in others:
                where = f"{there.sheet}, cell {there.cell}"
                if dimension == "time":
                    message = f"Times are in {unit} here, but in {first} at {where}."
                    cure = "Give every time in one unit. Cells formatted as durations count as hours."
                    self._findings.error(spot, "mixed units", message, cure)
                else:
                    lead = "per" if dimension == "period" else "in"
                    message = f"Figures are {lead} {unit} here, but {lead} {first} at {where}. Nothing is converted."
                    self._findings.warn(spot, "mixed units", message, f"Give them all for one {dimension}.")


def time_unit(label: str) -> str | None:
    """Return the unit of time that ends a label, as in "Lead time [days]"."""
    found = re.findall(r"[^\W\d_]+", label.casefold())
    return TIME_UNITS.get(found[-1]) if found else None
