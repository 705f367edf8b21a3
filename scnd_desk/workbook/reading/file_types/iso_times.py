"""Dates and durations written as ISO 8601 text, as .ods and Strict Open XML files have them."""

from __future__ import annotations

import re
from datetime import datetime, time, timedelta

from scnd_desk.workbook.reading.cells import EPOCH

_DURATION = re.compile(r"(-?)P(?:([\d.]+)D)?(?:T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?")


def is_iso_date(text: str) -> bool:
    return text[4:5] == "-"


def iso_span(text: str) -> timedelta:
    """Return a duration, a time of day, or a date's distance from day 0. Raises `ValueError` for anything else."""
    if match := _DURATION.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
        return timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds) * (-1 if match[1] else 1)
    if not is_iso_date(text):
        return datetime.combine(EPOCH, time.fromisoformat(text), None) - EPOCH
    return datetime.fromisoformat(text).replace(tzinfo=None) - EPOCH
