"""One lane sheet, as a matrix with origins down."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from scnd_desk.model.network import Array, Mask
from scnd_desk.workbook.reading.cells import DATE, DURATION, Indices, Sheet, Spot, text_of
from scnd_desk.workbook.reading.context import Reading
from scnd_desk.workbook.reading.lanes.grids import Corner, find_corner, read_grid
from scnd_desk.workbook.reading.lanes.layout import NO_LANES, Layout, holds_figures
from scnd_desk.workbook.reading.lanes.lists import find_list, guess_list, read_list, rows_of_lanes
from scnd_desk.workbook.reading.names import UNKNOWN, Names, noun
from scnd_desk.workbook.reading.suspects import describe_outlier, outliers
from scnd_desk.workbook.reading.table import header_texts
from scnd_desk.workbook.reading.values import LARGEST, BadValue, Values, means_no_lane
from scnd_desk.workbook.reading.wording import words
from scnd_desk.workbook.schema import Field, LaneSheet

_FIELDS = {"cost": Field("The cost", "lane", "number", ""), "time": Field("The time", "lane", "time", "")}


@dataclass(frozen=True)
class LaneTable:
    values: Array  # nan where there is no number
    filled: Mask  # with a number, a mark for no lane, or something bad that is reported
    forbidden: Mask
    title: str
    layout: Layout = NO_LANES

    def at(self, origin: int, destination: int) -> Spot:
        """Return the cell that a lane has, or would have, in a grid; otherwise just the sheet."""
        if self.layout.origin_lines is None or self.layout.destination_lines is None:
            return Spot(self.title)
        lines = int(self.layout.origin_lines[origin]), int(self.layout.destination_lines[destination])
        row, column = lines[::-1] if self.layout.transposed else lines
        return Spot(self.title, row, column) if row and column else Spot(self.title)


def read_lane_table(reading: Reading, spec: LaneSheet, origins: Names, destinations: Names) -> LaneTable:
    shape = (len(origins), len(destinations))
    values, filled, forbidden = np.full(shape, np.nan), np.zeros(shape, bool), np.zeros(shape, bool)
    sheet = reading.sheets.get(spec.name)
    if sheet is None or not len(sheet):
        return LaneTable(values, filled, forbidden, reading.title(spec.name))
    layout = _find_layout(reading, spec, sheet, origins, destinations)
    numbers, marked = _read_values(reading, _FIELDS[spec.measure], sheet, layout.cells)
    values.ravel()[layout.lanes], filled.ravel()[layout.lanes] = numbers, True
    forbidden.ravel()[layout.lanes[marked]] = True
    if filled.sum() < len(layout.lanes):
        _report_repeats(reading, sheet, layout, numbers, marked, origins, destinations)
    suspects, usual = outliers(numbers, low=False)
    cure = "Check its unit and decimal mark. If it means never, type - instead."

    def describe(number: int) -> tuple[Spot, str, str]:
        place = suspects[number]
        return sheet.at(layout.cells[place]), describe_outlier(_FIELDS[spec.measure].name, numbers[place], usual), cure

    reading.findings.add_each("warning", "outlying figures", len(suspects), describe)
    lines = Layout(NO_LANES.cells, NO_LANES.lanes, layout.origin_lines, layout.destination_lines, layout.transposed)
    return LaneTable(values, filled, forbidden, sheet.title, lines)


def _find_layout(reading: Reading, spec: LaneSheet, sheet: Sheet, origins: Names, destinations: Names) -> Layout:
    header = find_list(sheet, origins, destinations)
    if header and len(rows_of_lanes(sheet, header, origins, destinations)):
        return read_list(reading, spec, sheet, header, origins, destinations)
    upright, turned = find_corner(sheet, origins, destinations), find_corner(sheet, destinations, origins)
    transposed = turned.score > upright.score
    corner = turned if transposed else upright
    if header and not (corner.score[0] and corner.row > header.row + 1):
        return read_list(reading, spec, sheet, header, origins, destinations)
    down, across = (destinations, origins) if transposed else (origins, destinations)
    # A row of a list can pass for a grid's header, but it has one name across, and the names below it repeat.
    repeats = (down.find_cells(sheet, sheet.in_column(corner.column, corner.row)) != UNKNOWN).sum() > corner.down
    doubtful = repeats or not corner.score[0] or (corner.across == 1 and len(sheet.in_row(corner.row)) > 2)
    if doubtful and (header := guess_list(sheet, origins, destinations)):
        return read_list(reading, spec, sheet, header, origins, destinations)
    if not corner.across + corner.down or not corner.row:
        _report_lost(reading, sheet, origins, destinations)
        return NO_LANES
    _read_captions(reading, spec, sheet, corner, fits_both_ways=turned.score == upright.score)
    layout = read_grid(reading, sheet, corner, down, across, transposed=transposed)
    if not len(layout.cells) and not corner.score[0] and not reading.findings.has_errors:
        _report_lost(reading, sheet, origins, destinations)
    return layout


def _report_lost(reading: Reading, sheet: Sheet, origins: Names, destinations: Names) -> None:
    """A sheet with no table is fine while it has no figures either, beyond a date or a year in its title."""
    cells = np.flatnonzero(sheet.rows > sheet.rows[0])[:10_000]
    is_name = np.maximum(origins.find_cells(sheet, cells), destinations.find_cells(sheet, cells)) != UNKNOWN
    cells = cells[holds_figures(sheet, cells) & ~is_name]
    if len(cells):
        parties = [f"{noun(names.party)}s of {names.home}" for names in (origins, destinations)]
        message = f"The sheet has figures, but no table that names the {parties[0]} and the {parties[1]}."
        cure = "Put one set of names down the side and the other along the top, or make a list headed From, To."
        reading.findings.error(sheet.at(cells[0]), "tables not found", message, cure)


def _read_captions(reading: Reading, spec: LaneSheet, sheet: Sheet, corner: Corner, *, fits_both_ways: bool) -> None:
    """Heed what the grid's corner and the titles above it say of units and direction."""
    for row in sheet.filled_rows[sheet.filled_rows <= corner.row].tolist():
        for column, text in header_texts(sheet, row).items():
            if (row < corner.row or column == corner.column) and re.search(r"[(\[]| in |, ", text) and len(text) < 60:
                reading.units.read_label(text, Spot(sheet.title, row, column), is_time=spec.measure == "time")
    caption = header_texts(sheet, corner.row).get(corner.column, "")
    says_turned = caption.casefold().split()[:1] == ["to"] or words(caption)[:1] == (spec.leg.destinations.lower(),)
    if fits_both_ways and says_turned and corner.across > 1:
        message = f"The names fit both ways round, so the rows are read as the {noun(spec.leg.origins)}s."
        cure = "If they are the destinations, turn the grid round (Paste Special > Transpose)."
        reading.findings.warn(Spot(sheet.title, corner.row, corner.column), "unclear grids", message, cure)


def _read_values(reading: Reading, field: Field, sheet: Sheet, cells: Indices) -> tuple[Array, Mask]:
    """Return each cell's number, nan for none, and which cells are marked as no lane."""
    numbers, codes, values = sheet.numbers[cells], sheet.codes[cells], reading.values(sheet)
    marked, bad = np.zeros(len(cells), bool), codes == DATE
    if (durations := codes == DURATION).any():
        bad |= durations & (field.kind != "time")
        numbers[durations] = np.round(numbers[durations].clip(-1e9, 1e9) * 86_400, 6) / 3600
        if field.kind == "time":
            reading.units.state("time", "hours", sheet.at(cells[durations.argmax()]))
    if len(texts := np.flatnonzero(codes >= 0)):
        distinct, first, which = np.unique(codes[texts], return_index=True, return_inverse=True)
        values.figures = distinct.tolist()
        marks = np.array([means_no_lane(sheet.objects[code]) for code in values.figures])
        read = [
            np.nan if mark else _try(values, field, cell) for mark, cell in zip(marks, cells[texts[first]], strict=True)
        ]
        numbers[texts], marked[texts] = np.array(read)[which], marks[which]
    bad |= ~marked & ~((numbers >= 0) & (numbers <= LARGEST))
    _report_bad(reading, values, field, cells[bad])
    numbers[bad] = np.nan
    return numbers + 0.0, marked


def _try(values: Values, field: Field, cell: int) -> float:
    try:
        return values.number(field, values.sheet.value(cell), values.sheet.at(cell))
    except BadValue:
        return np.nan


def _report_bad(reading: Reading, values: Values, field: Field, cells: Indices) -> None:
    sheet = values.sheet

    def fault(cell: int) -> BadValue:
        try:
            values.number(field, sheet.value(cell), sheet.at(cell))
        except BadValue as bad:
            return bad
        return BadValue("figures out of range", f"{field.name} is {text_of(sheet.value(cell))}.", "Type a number.")

    # Cells with the same code have the same kind of fault.
    _, first, which = np.unique(sheet.codes[cells], return_index=True, return_inverse=True)
    kinds = np.array([fault(cell).kind for cell in cells[first].tolist()], object)
    for kind in dict.fromkeys(kinds.tolist()):
        chosen = cells[(kinds == kind)[which]]
        reading.findings.add_cells("error", kind, sheet, chosen, lambda cell: fault(cell).args[1:])


def _report_repeats(
    reading: Reading, sheet: Sheet, layout: Layout, numbers: Array, marked: Mask, origins: Names, destinations: Names
) -> None:
    """A lane given twice alike is harmless. Given differently, either might be meant."""
    _, first, which = np.unique(layout.lanes, return_index=True, return_inverse=True)
    earlier = first[which]
    figures = np.where(marked, -1.0, numbers)
    clashes = np.flatnonzero(np.abs(figures - figures[earlier]) > 0)

    def describe(number: int) -> tuple[Spot, str, str]:
        cell, other = layout.cells[clashes[number]], layout.cells[earlier[clashes[number]]]
        origin, destination = divmod(int(layout.lanes[clashes[number]]), len(destinations))
        lane = f"The lane from {origins.names[origin]} to {destinations.names[destination]}"
        given = f"{text_of(sheet.value(cell))} here, but {text_of(sheet.value(other))} in {sheet.at(other).cell}"
        return sheet.at(cell), f"{lane} is {given}.", "Keep one of them, or correct the name that is repeated."

    reading.findings.add_each("error", "repeated lanes", len(clashes), describe)
