"""Recognising the totals and averages that planners add to their tables."""

from __future__ import annotations

import re

import numpy as np

from scnd_desk.model.network import Array
from scnd_desk.workbook.reading.cells import CellError, Indices, Sheet, Value
from scnd_desk.workbook.reading.text_numbers import parse_number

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


def may_head_totals(sheet: Sheet, label: int) -> bool:
    """Weaker than `heads_totals`: say whether a label's line could be one of totals, however few figures it covers."""
    bare = True
    for along, across in ((sheet.columns, sheet.rows), (sheet.rows, sheet.columns)):
        line = np.flatnonzero((along == along[label]) & (across > across[label]))[:_CHECKED].tolist()
        if line and all(_may_be_total(sheet, cell, across) for cell in line):
            return True
        bare &= not line
    return bare


def rough_number(value: Value | None) -> float:
    """Return a cell's number, near enough to recognise a sum, or nan."""
    if isinstance(value, str) and (parsed := parse_number(value)):
        return max(parsed.readings.values())
    return value if isinstance(value, float) else np.nan


def _may_be_total(sheet: Sheet, cell: int, across: Indices) -> bool:
    """Excel's own sums skip figures stored as text, and a total that was typed does not."""
    if isinstance(value := sheet.value(cell), CellError):
        return True
    number = sheet.numbers[cell] if sheet.codes[cell] < 0 else rough_number(value)
    if number == 0 or np.isnan(number):
        return bool(number == 0)
    others = np.flatnonzero(across == across[cell])
    others = others[others != cell]
    is_text = sheet.codes[others] >= 0
    codes, which = np.unique(sheet.codes[others[is_text]], return_inverse=True)
    figures = sheet.numbers[others]
    figures[is_text] = np.array([rough_number(sheet.objects[code]) for code in codes.tolist()], float)[which]
    # The first cell may be the line's name.
    return any(sums_up(number, span) for span in (figures, figures[1:], figures[~is_text], figures[~is_text][1:]))


def _terms_summed(sheet: Sheet, cell: int, across: Indices) -> int:
    """Count the figures that a cell is the sum of; 0 if it is not their sum."""
    if sheet.codes[cell] >= 0:
        return 2 if sheet.value(cell) == CellError() else 0
    others = np.flatnonzero((across == across[cell]) & (sheet.codes < 0))
    figures = sheet.numbers[others[others != cell]]
    # The first number may be the line's name.
    spans = (span for span in (figures, figures[1:]) if sums_up(sheet.numbers[cell], span, or_averages=False))
    return max((max(1, int(np.count_nonzero(span))) for span in spans), default=int(sheet.numbers[cell] == 0))
