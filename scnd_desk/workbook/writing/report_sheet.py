"""Laying a report out as a sheet: its header in row 1, then its rows, its notes and its chart."""

from __future__ import annotations

from collections.abc import Iterable
from math import floor, isfinite, log10

import numpy as np
import pandas as pd

from scnd_desk.model.report import Format, Report
from scnd_desk.workbook.writing.sheet import Area, PlacedChart, Sheet
from scnd_desk.workbook.writing.styles import MUTED, NAVY, RULE, WHITE, Style

HEADER = Style(bold=True, colour=WHITE, fill=NAVY, wrap=True, align="left", indent=1)
TEXT = Style(rule=RULE, align="left", indent=1)
NUMBER = Style(rule=RULE, align="right", indent=1)
NOTE = Style(colour=MUTED)

_WIDEST = 60
_PORTRAIT_WIDTH = 110
_CHART_WIDTH, _CHART_ROWS = 95, 20
_SPARE_WIDTH = 12


def report_sheet(report: Report) -> Sheet:
    headers = [str(column) for column in report.table.columns]
    rows = [[plain(value) for value in row] for row in report.table.itertuples(index=False, name=None)]
    sheet = Sheet(report.title, table=Area(0, 0, len(rows), max(len(headers) - 1, 0)))
    # Sorting makes sense where rows are alike, not where each is a different kind of figure.
    sheet.filtered = len(rows) > 1 and not report.row_formats
    row_codes = {
        number: number_format(report.row_formats[row[0]], row[1:])
        for number, row in enumerate(rows)
        if isinstance(row[0], str) and row[0] in report.row_formats
    }
    for column, header in enumerate(headers):
        _put_column(sheet, column, header, [row[column] for row in rows], report.formats.get(header), row_codes)
    sheet.heights[0] = (
        33 if any(len(text) + 5 > width for text, width in zip(headers, sheet.widths, strict=True)) else 21
    )
    charted = report.chart is not None and bool(report.chart.series) and bool(rows)
    while (report.notes or charted) and sum(sheet.widths) < _CHART_WIDTH:
        sheet.widths.append(_SPARE_WIDTH)
    right = min(int(np.searchsorted(np.cumsum(sheet.widths), 1.4 * _CHART_WIDTH)), len(sheet.widths) - 1)
    row = len(rows) + 2
    for index, note in enumerate(report.notes):
        sheet.paragraph(row + index, right, note, NOTE if index else Style(bold=True))
    if report.chart is not None and charted and sheet.table is not None:
        top = row + len(report.notes) + bool(report.notes)
        height = max(_CHART_ROWS, len(rows) + 5) if report.chart.kind == "bar" else _CHART_ROWS
        sheet.charts.append(PlacedChart(report.chart, sheet.table, Area(top, 0, top + height - 1, right)))
        if top + height > 48:  # or the page would cut the chart in two
            sheet.page_breaks.append(top)
    sheet.landscape = sum(sheet.widths) > _PORTRAIT_WIDTH and not charted
    return sheet


def plain(value: object) -> object:
    """Return a table's value as one of Python's own, with `None` for a missing one."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, bool):
        return "yes" if value else "no"
    return None if value is pd.NA or value is pd.NaT or value != value else value


def number_format(form: Format | None, values: Iterable[object]) -> str:
    """Return Excel's format for some figures, with decimals enough that they do not show as zero."""
    sizes = [abs(value) for value in values if isinstance(value, int | float) and isfinite(value) and value]
    whole = all(abs(size - round(size)) <= 1e-9 * size for size in sizes)
    if form == "percent":
        return "0.000%" if 0 < max(sizes, default=0) < 0.001 else "0.0%"
    if form == "count" or (whole and form in ("quantity", "time", "number")):
        return "#,##0"
    if form is None:
        return "General"
    typical = float(np.median(sizes)) if sizes else 1.0
    digits = 3 if form == "unit_money" else 2
    return "#,##0." + "0" * min(max(2, digits - 1 - floor(log10(typical))), 8)


def _put_column(
    sheet: Sheet, column: int, header: str, values: list[object], form: Format | None, row_codes: dict[int, str]
) -> None:
    code = number_format(form, values)
    longest_text = max((len(value) for value in values if isinstance(value, str)), default=0)
    figures = [value for value in values if isinstance(value, int | float)]
    # Figures that share a column with sentences line up with them on the left.
    rightwards = (form is not None or bool(figures)) and longest_text <= 20
    style = NUMBER if rightwards else TEXT
    number, text = style._replace(number=code), style._replace(wrap=longest_text > _WIDEST - 4)
    # A filter's button sits at the right of its header, where it would hide the end of the word.
    heading = HEADER._replace(align="right", indent=2 if sheet.filtered else 1) if rightwards else HEADER
    if rightwards:
        number, text = number._replace(indent=heading.indent), text._replace(indent=heading.indent)
    sheet.put(0, column, header, heading)
    for index, value in enumerate(values):
        if isinstance(value, str):
            sheet.put(index + 1, column, value, text)
        else:
            sheet.put(
                index + 1, column, value, number._replace(number=row_codes[index]) if index in row_codes else number
            )
    decimals = max(len(each.partition(".")[2]) for each in [code, *row_codes.values()])
    largest = max((abs(value) for value in figures if isfinite(value)), default=0)
    digits = max(len(f"-{largest:,.{decimals}f}"), 9 * any(not isfinite(value) for value in figures))
    longest_word = max(map(len, header.split()), default=0)
    needed = max(longest_text, digits, longest_word + 1, len(header) if len(header) <= 14 else 0.65 * len(header))
    sheet.widths.append(min(needed + 5, _WIDEST))
