"""The rows of a list of customers or sites that are entries, and not totals, headings or footnotes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np
from numpy.typing import NDArray

from scnd_desk.model.network import Array, Mask
from scnd_desk.model.words import listed
from scnd_desk.workbook.reading.cells import quoted, text_of
from scnd_desk.workbook.reading.context import Reading
from scnd_desk.workbook.reading.findings import Severity
from scnd_desk.workbook.reading.table import Row, Table
from scnd_desk.workbook.reading.text_numbers import parse_number
from scnd_desk.workbook.reading.totals import is_total_label, sums_up
from scnd_desk.workbook.reading.values import is_figure, means_nothing

_FOOTNOTE = re.compile(r"(notes?|source|nb|n\.b\.)\b|[*(†#]|.*:|(\S+\s+){4}", re.IGNORECASE)
_FAR = 100  # rows from the table, at which a number with no name is a stray and not a mistake in it
_MOST_TOTALS = 1_000  # each takes a pass over the table to check
# A merged cell in these columns might be meant for each of its rows, or for them together.
_ADDITIVE = ("demand", "capacity", "fixed_cost", "min_throughput")


@dataclass(frozen=True)
class Entry:
    name: str
    row: Row


def entries(reading: Reading, table: Table, figure_key: str) -> list[Entry]:
    """List the named rows. `figure_key` is the column whose sum a total row would show."""
    name_key, rows = table.spec.columns[0].key, list(table.rows())
    figures = np.array([_rough(row, figure_key) for row in rows])
    ordinary = np.array([name_key in row.cells and not is_total_label(row.cells[name_key]) for row in rows], bool)
    types = np.array([text_of(row.cells.get("type")).lower() for row in rows], object)
    last_full = max((row.number for row in rows if name_key in row.cells and len(row.cells) > 1), default=0)
    found: list[Entry] = []
    below_table, doubts = False, count()
    for index, row in enumerate(rows):
        label, far = row.cells.get(name_key), row.number > max(last_full, table.header_row) + _FAR
        below_table |= row.after_gap and row.number > last_full > 0
        if not ordinary[index]:
            spans = _spans(figures, ordinary, types, index) if next(doubts) < _MOST_TOTALS else iter(())
            if _is_total(reading, table, row, figures[index], spans):
                continue
            ordinary[index] = label is not None
        if label is None:
            _report_nameless(reading, table, row, far=far)
        elif len(row.cells) == 1 and (far or _is_remark(reading, row, text_of(label), below_table)):
            continue
        elif name := table.values.name(label, table.at(row.number, name_key)):
            found.append(Entry(name, row))
    _warn_of_layout(reading, table, found)
    return found


def _spans(figures: Array, ordinary: Mask, types: NDArray, index: int) -> Iterator[Array]:
    """Yield what a total might add up: every row, the run just above or below it, or the rows of its type."""
    yield figures[ordinary]
    for step in (-1, 1):
        run = slice(index + step, None, step) if index + step >= 0 else slice(0)
        yield figures[run][np.logical_and.accumulate(ordinary[run])]
    yield figures[ordinary & (types == types[index])]


def _rough(row: Row, key: str) -> float:
    """Return a cell's number, near enough to recognise a sum, or nan."""
    value = row.cells.get(key)
    if isinstance(value, str) and (parsed := parse_number(value)):
        return max(parsed.readings.values())
    return value if isinstance(value, float) else np.nan


def _is_total(reading: Reading, table: Table, row: Row, figure: float, spans: Iterator[Array]) -> bool:
    key = table.spec.columns[0].key
    label, cells = row.cells.get(key), row.cells
    if label is None:
        if any(map(is_total_label, table.texts_in(row))):
            return True
        return "type" not in cells and _adds_up(figure, spans)
    if "city" in cells and "city" not in row.copied and not means_nothing(cells["city"], in_text=True):
        return False
    untyped = means_nothing(cells.get("type")) or is_total_label(cells["type"])
    placed = "latitude" in cells or not (untyped or "type" in row.copied)
    if reading.has_own_lanes(text_of(label)):
        return is_total_label(label, bare=True) and not placed and _adds_up(figure, spans)
    if untyped and "type" in table.columns:
        return True
    if placed:
        return _adds_up(figure, spans)
    if any(sums_up(figure, span) for span in spans):
        return True
    if not np.isnan(figure):
        message = f"{quoted(label)} is taken for a total and left out, though it is not the sum of the rows above."
        cure = "If it is a customer or a site, give it lanes or a place."
        reading.findings.warn(table.at(row.number, key), "totals that do not add up", message, cure)
    return True


def _adds_up(figure: float, spans: Iterator[Array]) -> bool:
    return any((span > 0).sum() > 1 and sums_up(figure, span, or_averages=False) for span in spans)


def _is_remark(reading: Reading, row: Row, text: str, below_table: bool) -> bool:
    """Were it an entry after all, the lane tables that name it would be in error, so nothing is lost in silence."""
    return (below_table or row.is_heading or bool(_FOOTNOTE.match(text))) and not reading.in_lanes(text)


def _report_nameless(reading: Reading, table: Table, row: Row, *, far: bool) -> None:
    name = table.spec.columns[0]
    if "city" in row.cells or any(is_figure(value) and value != 0 for value in row.cells.values()):
        message = f"Row {row.number} has figures but no {name.name.lower()}{', and is not read' * far}."
        severity: Severity = "warning" if far else "error"
        spot = table.at(row.number, name.key)
        reading.findings.add(severity, spot, "rows with no name", message, "Type the name, or clear the row.")
    elif row.number == table.header_row + 1:
        for key, unit in row.cells.items():
            reading.units.read_label(text_of(unit), table.at(row.number, key), is_time=table.fields[key].kind == "time")


def _warn_of_layout(reading: Reading, table: Table, found: list[Entry]) -> None:
    for entry in found:
        for key in entry.row.copied.intersection(_ADDITIVE):
            message = f"{table.fields[key].name} is merged across rows, so {entry.name} gets the whole figure too."
            cure = "If the rows share it, unmerge the cell and give each its part."
            reading.findings.warn(table.at(entry.row.number, key), "merged figures", message, cure)
    if hidden := [entry for entry in found if entry.row.number in table.sheet.hidden_rows]:
        message = f"Hidden and filtered rows count like any other: {listed([entry.name for entry in hidden])}."
        cure = "To leave out a site, set its Status to Closed. To leave out a customer, set its Demand to 0."
        reading.findings.warn(table.at(hidden[0].row.number, table.spec.columns[0].key), "hidden rows", message, cure)
