"""A lane table laid out as a list: From, To and one column of values."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from scnd_desk.model.network import Mask
from scnd_desk.model.words import listed
from scnd_desk.workbook.reading.cells import Indices, Sheet, Spot, column_letters, quoted
from scnd_desk.workbook.reading.context import Reading
from scnd_desk.workbook.reading.lanes.layout import NO_LANES, Layout, holds_figures, report_strangers
from scnd_desk.workbook.reading.names import UNKNOWN, Names, noun
from scnd_desk.workbook.reading.table import HEADER_WITHIN, header_texts
from scnd_desk.workbook.reading.totals import is_total_label, sums_up
from scnd_desk.workbook.reading.values import is_figure
from scnd_desk.workbook.reading.wording import words
from scnd_desk.workbook.schema import LaneSheet

_FROM = frozenset(["from", "origin", "source", "shipfrom"])
_TO = frozenset(["destination", "dest", "shipto"])
_MEASURES = {
    "cost": frozenset(["cost", "rate", "price", "freight", "tariff"]),
    "time": frozenset(["time", "hour", "day", "duration", "transit", "lead", "leadtime"]),
}
_OTHER_FIGURES = frozenset(["distance", "km", "mile", "quantity", "volume", "total", "fixed", "centre", "center"])
_SERIALS = frozenset(["no", "nr", "number", "id", "code", "row"])
_WIDEST = 40
_SAMPLE = 200


@dataclass(frozen=True)
class ListHeader:
    row: int  # 0 if the list has no header
    origins: int
    destinations: int


def find_list(sheet: Sheet, origins: Names, destinations: Names) -> ListHeader | None:
    """Find a list by its headers. Which of the two columns has the origins is told by the names in them."""
    unproven = None  # a title may have these words too, but has no lanes below them
    for row in sheet.filled_rows[:HEADER_WITHIN].tolist():
        if len(sheet.in_row(row)) > _WIDEST:
            break
        headers = header_texts(sheet, row)
        starts = [column for column, text in headers.items() if _heads(text, origins, "from")]
        ends = [column for column, text in headers.items() if _heads(text, destinations, "to")]
        pairs = [(start, end) for start in starts for end in ends if start != end]
        # A grid has these words too, in its corner or as captions, but has figures under one of them.
        header = _best_pair(sheet, row, [*pairs, *(pair[::-1] for pair in pairs)], origins, destinations)
        if header and _is_a_lane(sheet, header, origins, destinations):
            break
        if header and not _heads_a_grid(sheet, header, origins, destinations):
            if len(rows_of_lanes(sheet, header, origins, destinations)):
                return header
            unproven = header
    return unproven


def guess_list(sheet: Sheet, origins: Names, destinations: Names) -> ListHeader | None:
    """Find a list with other headers or none, by its two columns of names."""
    columns = sheet.filled_columns.tolist()
    if not 3 <= len(columns) <= 8 or not (
        header := _best_pair(sheet, 0, list(permutations(columns, 2)), origins, destinations)
    ):
        return None
    both = rows_of_lanes(sheet, header, origins, destinations)
    if 2 * len(both) < len(sheet.filled_rows) - 3 or not len(both):
        return None
    above = [row for row in sheet.filled_rows[sheet.filled_rows < both[0]].tolist() if _is_wordy(sheet, row)]
    if len(both) == 1:
        cells = sheet.in_row(both[0])[1:]
        if (np.maximum(origins.find_cells(sheet, cells), destinations.find_cells(sheet, cells)) != UNKNOWN).all():
            return None  # the names along the top of a grid that is not filled in
    return ListHeader(max(above, default=0), header.origins, header.destinations)


def read_list(
    reading: Reading, spec: LaneSheet, sheet: Sheet, header: ListHeader, origins: Names, destinations: Names
) -> Layout:
    column = _value_column(reading, spec, sheet, header)
    if column is None:
        return NO_LANES
    cells = sheet.in_column(column)
    cells = cells[sheet.rows[cells] != header.row]
    sides = [(header.origins, origins, destinations), (header.destinations, destinations, origins)]
    labels = [_beside(sheet, cells, line) for line, _, _ in sides]
    starts, ends = (
        np.where(label >= 0, names.find_cells(sheet, label), UNKNOWN)
        for label, (_, names, _) in zip(labels, sides, strict=True)
    )
    known = (starts != UNKNOWN) & (ends != UNKNOWN)
    # Sorting can leave lanes above the header. They count, and whatever else stands there is a title.
    doubtful = np.flatnonzero(~known & (sheet.rows[cells] > header.row))
    doubtful = doubtful[
        holds_figures(sheet, cells[doubtful]) & ~_are_totals(sheet, cells, labels, [starts, ends])[doubtful]
    ]
    for label, found, (line, names, other) in zip(labels, (starts, ends), sides, strict=True):
        unknown = doubtful[found[doubtful] == UNKNOWN]
        report_strangers(reading, sheet, _first_of_each(sheet, label[unknown]), names, found, other)
        _report_nameless(reading, sheet, cells[unknown[label[unknown] < 0]], line, names, cells[known])
    return Layout(cells[known], starts[known] * np.int32(len(destinations)) + ends[known])


def rows_of_lanes(sheet: Sheet, header: ListHeader, origins: Names, destinations: Names) -> Indices:
    """Return the rows below a header that have a known name in both of its columns."""
    starts, ends = sheet.in_column(header.origins, header.row), sheet.in_column(header.destinations, header.row)
    starts = sheet.rows[starts[origins.find_cells(sheet, starts) != UNKNOWN]]
    ends = sheet.rows[ends[destinations.find_cells(sheet, ends) != UNKNOWN]]
    return np.intersect1d(starts, ends, assume_unique=True)


def _heads(text: str, names: Names, direction: str) -> bool:
    found = set(words(text[:100]))
    says_from, says_to = bool(found & _FROM), bool(found & _TO or re.search(r"(?<![a-z])to(?![a-z])", text.lower()))
    if len(found) > 3 or (says_from and says_to):
        return False
    return (says_from if direction == "from" else says_to) or bool(found & {names.party.lower(), "site"})


def _best_pair(
    sheet: Sheet, row: int, pairs: list[tuple[int, int]], origins: Names, destinations: Names
) -> ListHeader | None:
    hits = {}
    for column in {column for pair in pairs for column in pair}:
        cells = sheet.in_column(column, row)
        cells = cells if len(cells) <= 500 * _SAMPLE else cells[:: len(cells) // (100 * _SAMPLE) | 1]
        hits[column] = [int((names.find_cells(sheet, cells) != UNKNOWN).sum()) for names in (origins, destinations)]
    best = max(pairs, key=lambda pair: hits[pair[0]][0] + hits[pair[1]][1], default=None)
    return ListHeader(row, *best) if best else None


def _is_a_lane(sheet: Sheet, header: ListHeader, origins: Names, destinations: Names) -> bool:
    """The row "DC 1, Customer 1, 4.50" has the words of a header, and so has one whose cost is blank."""
    texts = header_texts(sheet, header.row)
    known = [origins.find(texts[header.origins]) != UNKNOWN, destinations.find(texts[header.destinations]) != UNKNOWN]
    return all(known) or (any(known) and bool(holds_figures(sheet, sheet.in_row(header.row)).any()))


def _heads_a_grid(sheet: Sheet, header: ListHeader, origins: Names, destinations: Names) -> bool:
    """In a grid, names run along this row or the next. One of them may even be To or Customer."""
    headers, sides = header_texts(sheet, header.row), {header.origins: origins, header.destinations: destinations}
    next_row = sheet.in_row(int(sheet.filled_rows[sheet.filled_rows > header.row].min(initial=sheet.rows[-1] + 1)))
    firsts = {column: next_row[(sheet.columns[next_row] == column) & (sheet.codes[next_row] >= 0)] for column in sides}
    if all((sides[column].find_cells(sheet, cells) != UNKNOWN).any() for column, cells in firsts.items()):
        return False
    for column in sides:
        below = sheet.in_column(column, header.row)[:_SAMPLE]
        is_name = max(origins.find(headers[column]), destinations.find(headers[column])) != UNKNOWN
        if is_name and holds_figures(sheet, below).all():
            return True
    for row in sheet.filled_rows[sheet.filled_rows >= header.row][:2].tolist():
        cells = sheet.in_row(row)
        cells = cells[~np.isin(sheet.columns[cells], [header.origins, header.destinations])]
        texts = cells if row == header.row else cells[sheet.codes[cells] >= 0]
        named = (origins.find_cells(sheet, texts) != UNKNOWN) | (destinations.find_cells(sheet, texts) != UNKNOWN)
        if 2 * named.sum() > len(cells) or len(cells) > _WIDEST:
            return True
    others = set(headers) - {header.origins, header.destinations}
    return not others and len(sheet.filled_columns) > 3


def _is_wordy(sheet: Sheet, row: int) -> bool:
    return not any(is_figure(sheet.value(cell)) for cell in sheet.in_row(row))


def _value_column(reading: Reading, spec: LaneSheet, sheet: Sheet, header: ListHeader) -> int | None:
    headers = header_texts(sheet, header.row)
    others = [
        column
        for column in sheet.filled_columns[:_WIDEST].tolist()
        if column not in (header.origins, header.destinations)
    ]
    said = {column: set(words(headers.get(column, "")[:100])) for column in others}
    others = [column for column in others if not (said[column] and said[column] <= _SERIALS)]
    named = [column for column in others if said[column] & _MEASURES[spec.measure]]
    named = named or [column for column in others if "value" in said[column]]
    named = [column for column in named if not said[column] & _OTHER_FIGURES] or named
    filled = [c for c in others if holds_figures(sheet, sheet.in_column(c, header.row)[:_SAMPLE]).any()]
    plain = [column for column in named if said[column] == {spec.measure}]
    headed = [column for column in filled if column in headers]
    headed = [column for column in headed if not said[column] & _OTHER_FIGURES] or headed
    candidates = plain or [column for column in named if column in filled] or named or headed or filled
    # A column of nothing but words is still read, so that they are reported. An empty one is a list with no lanes.
    if not candidates and len(written := [c for c in others if c in headers]) == 1:
        candidates = written
    wanted, findings = spec.measure.title(), reading.findings
    if len(candidates) > 1:
        choices = listed(
            [quoted(headers[c]) if c in headers else f"column {column_letters(c)}" for c in candidates], joint="or"
        )
        spot, cure = Spot(sheet.title, header.row or 1, candidates[1]), f"Head the right one {wanted}, and no other."
        findings.error(spot, "doubled columns", f"The lanes' {spec.measure} could be {choices}.", cure)
    elif not candidates and len(sheet.in_column(header.destinations, header.row)):
        spot = Spot(sheet.title, header.row or 1, max(header.origins, header.destinations) + 1)
        findings.error(
            spot, "missing columns", f"The list has no column of {spec.measure}s.", f"Add one headed {wanted}."
        )
    if len(candidates) != 1:
        return None
    column = candidates[0]
    spot, text = Spot(sheet.title, header.row, column), headers.get(column, "")
    reading.units.read_label(text, spot, is_time=spec.measure == "time")
    if said[column] & _OTHER_FIGURES or (not named and said[column] & (_MEASURES["cost"] | _MEASURES["time"])):
        message = f"{quoted(text)} is read as the lanes' {'cost per unit' if spec.measure == 'cost' else 'time'}."
        findings.warn(spot, "columns read by another name", message, f"If that is right, rename it {wanted}.")
    if spec.measure == "cost" and spec.leg.timed:
        for other in (other for other in filled if other != column and said[other] & _MEASURES["time"]):
            message, cure = (
                f"The column {quoted(headers[other])} is not read.",
                f"Times belong on Times {spec.leg.name}.",
            )
            findings.warn(Spot(sheet.title, header.row, other), "columns not read", message, cure)
    return column


def _beside(sheet: Sheet, cells: Indices, column: int) -> Indices:
    """Return the cell of `column` in each cell's row, or -1."""
    in_row = np.full(int(sheet.rows[-1]) + 1, -1)
    others = sheet.in_column(column)
    in_row[sheet.rows[others]] = others
    return in_row[sheet.rows[cells]]


def _are_totals(sheet: Sheet, cells: Indices, labels: list[Indices], found: list[Indices]) -> Mask:
    """Mark "DC1, Total", "DC1 total" on its own, and a closing sum with no label at all."""
    marks, known = np.zeros(len(cells), bool), np.minimum(*found) != UNKNOWN
    for label, other, index in zip(labels, labels[::-1], found, strict=True):
        unknown = np.flatnonzero((label >= 0) & (index == UNKNOWN))
        codes = sheet.codes[label[unknown]]
        texts = {code: sheet.objects[code] for code in np.unique(codes[codes >= 0]).tolist()}
        bare, worded = (
            [code for code, text in texts.items() if is_total_label(text, bare=bare)] for bare in (True, False)
        )
        marks[unknown] |= np.isin(codes, bare) | (np.isin(codes, worded) & (other[unknown] < 0))
    for place in np.flatnonzero(np.maximum(*labels) < 0)[-3:].tolist():
        marks[place] = known.sum() > 1 and sums_up(
            sheet.numbers[cells[place]], sheet.numbers[cells[known]], or_averages=False
        )
    return marks


def _first_of_each(sheet: Sheet, labels: Indices) -> Indices:
    """A list repeats a wrong name on many rows, and one report of it is enough."""
    labels = labels[labels >= 0]
    _, first = np.unique(np.column_stack([sheet.codes[labels], sheet.numbers[labels]]), axis=0, return_index=True)
    return labels[np.sort(first)]


def _report_nameless(reading: Reading, sheet: Sheet, cells: Indices, column: int, names: Names, read: Indices) -> None:
    far = sheet.rows[cells] > (sheet.rows[read[-1]] + 100 if len(read) else sheet.rows[-1])
    for severity, rows in (("error", sheet.rows[cells[~far]]), ("warning", sheet.rows[cells[far]])):

        def describe(number: int, rows: Indices = rows) -> tuple[Spot, str, str]:
            message = f"Row {rows[number]} has a figure but no {noun(names.party)}."
            return (
                Spot(sheet.title, int(rows[number]), column),
                message,
                "Type the name on every row, or clear the row.",
            )

        reading.findings.add_each(
            "error" if severity == "error" else "warning", "rows with no name", len(rows), describe
        )
