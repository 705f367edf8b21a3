"""Recognising the totals and averages that planners add to their tables."""

from __future__ import annotations

import re

import numpy as np

from scnd_desk.model.network import Array
from scnd_desk.workbook.reading.cells import CellError, Indices, Sheet, Value

_TOTAL = r"((grand|sub)[ -]?)?(totals?|sum|summe|gesamt|gesamtergebnis|totaal|totale|somme|average|avg|mean)"
_BARE = re.compile(rf"({_TOTAL}|min|max|minimum|maximum|cheapest|fastest|count|all|σ|∑)\W*")
_WITH_WORDS = re.compile(rf"{_TOTAL}\b.*|.*\b{_TOTAL}\W*", re.DOTALL)
_CHECKED = 3  # cells of a line


def is_total_label(value: Value | None, *, bare: bool = False) -> bool:
    """A customer may be called Total too, so this is only ever half of the evidence. `bare` excludes Total Wine."""
    if not isinstance(value, str) or len(value) > 80:
        return False
    text = value.strip().lower()
    return bool(_BARE.fullmatch(text) or (not bare and _WITH_WORDS.fullmatch(text)))


def sums_up(number: float, figures: Array, *, or_averages: bool = True) -> bool:
    finite = figures[np.isfinite(figures)]
    if not len(finite):
        return False
    return bool(np.isclose(number, [finite.sum(), finite.mean()][: 1 + or_averages], rtol=1e-9, atol=0).any())


def heads_totals(sheet: Sheet, label: int) -> bool:
    """Say whether the cells below a label, or those beside it, are sums of the others or formulas yet to be."""
    for along, across in ((sheet.columns, sheet.rows), (sheet.rows, sheet.columns)):
        line = np.flatnonzero((along == along[label]) & (across > across[label]))[:_CHECKED].tolist()
        terms = [_terms_summed(sheet, cell, across) for cell in line]
        if terms and min(terms) > 0 and max(terms) > 1:
            return True
    return False


def _terms_summed(sheet: Sheet, cell: int, across: Indices) -> int:
    """Count the figures that a cell is the sum of; 0 if it is not their sum."""
    if sheet.codes[cell] >= 0:
        return 2 if sheet.value(cell) == CellError() else 0
    others = np.flatnonzero((across == across[cell]) & (sheet.codes < 0))
    figures = sheet.numbers[others[others != cell]]
    # The first number may be the line's name.
    spans = (span for span in (figures, figures[1:]) if sums_up(sheet.numbers[cell], span, or_averages=False))
    return max((max(1, int(np.count_nonzero(span))) for span in spans), default=int(sheet.numbers[cell] == 0))
