"""Recognising the totals and averages that planners add to their tables."""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import ArrayLike

from scnd_desk.workbook.reading.cells import Value

_WORD = r"((grand|sub)[ -]?)?(totals?|sum|summe|gesamt|gesamtergebnis|totaal|totale|somme|average|avg|mean)"
_LABEL = re.compile(
    rf"{_WORD}\b.*|.*\b{_WORD}\W*|(min|max|minimum|maximum|cheapest|fastest|count|all|σ|∑)\W*", re.DOTALL
)


def is_total_label(value: Value | None) -> bool:
    """A customer may be called Total too, so this is only ever half of the evidence."""
    return isinstance(value, str) and len(value) < 80 and bool(_LABEL.fullmatch(value.strip().lower()))


def sums_up(number: float, figures: ArrayLike) -> bool:
    """Say whether a number is the sum or the average of some figures."""
    finite = np.asarray(figures, float)
    finite = finite[np.isfinite(finite)]
    return len(finite) > 0 and bool(np.isclose(number, [finite.sum(), finite.mean()], rtol=1e-9, atol=0).any())
