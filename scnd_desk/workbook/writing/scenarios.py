"""Keeping scenarios on the `Scenarios` sheet. Planners type there too, so only the cells that differ are touched."""

from __future__ import annotations

import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element

from scnd_desk.model.scenario import Scenario
from scnd_desk.workbook.reading.cells import column_number
from scnd_desk.workbook.reading.files import open_book
from scnd_desk.workbook.reading.sheet_names import find_sheets
from scnd_desk.workbook.scenario_sheet import locate_scenarios, scenario_rows
from scnd_desk.workbook.schema import SCENARIOS
from scnd_desk.workbook.writing.book import Book, Tab
from scnd_desk.workbook.writing.markup import address, child, children, fragment, local, parse, serialise
from scnd_desk.workbook.writing.report_sheet import HEADER
from scnd_desk.workbook.writing.sheet import Area, Sheet, cell_markup
from scnd_desk.workbook.writing.styles import Style

Edits = dict[tuple[int, int], object]  # by row and column, counted from 1


def put_scenarios(book: Book, content: bytes, old: Sequence[Scenario], new: Sequence[Scenario]) -> bool:
    """Change the scenarios from `old`, which are those in the file's `content`, to `new`.

    Return False, with nothing changed, if the planner uses the sheet's name for something else.
    """
    if tuple(old) == tuple(new):
        return True
    header, *rows = scenario_rows(new)
    reader = open_book(content)
    title = find_sheets(reader.titles).get(SCENARIOS.name)
    tab = book.tab(title) if title else None
    values = reader.read([title], lambda *_: None)[title] if title else None
    if tab is None or values is None or not len(values):
        book.fill(tab or book.new_tab(SCENARIOS.name), _fresh_sheet(header, rows))
        return True
    if (layout := locate_scenarios(values)) is None:
        return False
    header_row, columns, row_of = layout
    before = {row[0]: row for row in scenario_rows(old)[1:]}
    last_column, edits = int(values.columns.max()), Edits()
    for name in row_of.keys() - {row[0] for row in rows}:
        edits |= dict.fromkeys((row_of[name], column) for column in columns.values())
    # A new scenario takes the first row that has nothing else in it, such as a note on the one that was there.
    places = zip(values.rows.tolist(), values.columns.tolist(), strict=True)
    taken = {row for row, column in places if (row, column) not in edits}
    free = (row for row in range(header_row + 1, int(values.rows.max()) + len(rows) + 1) if row not in taken)
    for row in rows:
        number = row_of.get(str(row[0])) or next(free)
        for heading, value, was in zip(map(str, header), row, before.get(row[0], [None] * len(row)), strict=True):
            if value == was and row[0] in row_of:
                continue
            if heading not in columns and value is not None:
                columns[heading] = last_column = last_column + 1
                edits[header_row, last_column] = heading
            if heading in columns:
                edits[number, columns[heading]] = value
    _edit(book, tab, edits, header_row)
    return True


def _fresh_sheet(header: Sequence[object], rows: Sequence[Sequence[object]]) -> Sheet:
    sheet = Sheet(SCENARIOS.name, table=Area(0, 0, len(rows), len(header) - 1), landscape=True)
    sheet.grid_lines, sheet.tab_colour, sheet.heights[0] = True, "", 33
    sheet.widths = [28 if field.kind in ("name", "sites") else 16 for field in SCENARIOS.columns]
    for row, values in enumerate([header, *rows]):
        for column, value in enumerate(values):
            if value is not None:
                sheet.put(row, column, value, Style() if row else HEADER)
    return sheet


def _edit(book: Book, tab: Tab, edits: Edits, header_row: int) -> None:
    root = parse(book.package.archive.read(tab.part))
    data = child(root, "sheetData")
    assert data is not None
    rows = _numbered(children(data, "row"))
    for number in {row for row, _ in edits}:
        row = rows.setdefault(number, fragment(data, "<row/>"))
        row.attrib.pop("spans", None)
        cells = _numbered(children(row, "c"))
        for (_, column), value in (edit for edit in edits.items() if edit[0][0] == number):
            # The cell's own format is not kept: under a percentage format, 10 would come to mean 1000%.
            style = HEADER if number == header_row else Style()
            if child(cells.get(column), "f") is not None:
                book.forget_calculation_order()
            if value is not None or column in cells:
                cells[column] = fragment(row, cell_markup(address(number - 1, column - 1), value, style, book.styles))
        for column, cell in cells.items():
            cell.set("r", address(number - 1, column - 1))
        row[:] = [cells[column] for column in sorted(cells)]
    for number, row in rows.items():
        row.set("r", str(number))
    data[:] = [rows[number] for number in sorted(rows)]
    root[:] = [element for element in root if local(element.tag) != "dimension"]  # optional, and now out of date
    book.package.archive.write(tab.part, serialise(root))


def _numbered(elements: list[Element]) -> dict[int, Element]:
    """Number rows, or a row's cells. One without an address follows the one before."""
    numbered, number = {}, 0
    for element in elements:
        match = re.match(r"([A-Za-z]+)|(\d+)", element.get("r", ""))
        number = number + 1 if match is None else int(match[2]) if match[2] else column_number(match[1])
        numbered[number] = element
    return numbered
