"""Bars that lie on their side, so that long names read straight across."""

from __future__ import annotations

from scnd_desk.drawing.canvas import Canvas, Theme, Type, shortened
from scnd_desk.drawing.projection import Box
from scnd_desk.gui.charts.frame import series_colour
from scnd_desk.gui.charts.plot import Plot

_LEAST_ROW, _MOST_ROW = 17.0, 34.0
_TEXT = Type(12)


def rows_that_fit(plot: Plot, box: Box) -> int:
    return max(1, int(box.height // (_LEAST_ROW * len(plot.values))))


def draw_bars(canvas: Canvas, theme: Theme, box: Box, plot: Plot, first: int, active: int | None) -> dict[int, Box]:
    """Draw the rows that fit, from `first` on, and return where each is."""
    rows = range(len(plot.names))[first : first + rows_that_fit(plot, box)]
    count = len(plot.values)
    height = min(_MOST_ROW * count, box.height / len(rows))
    name_width = min(0.42 * box.width, max(canvas.measure(" ".join(name.split()), _TEXT) for name in plot.names))
    figures = [plot.text(s, row) for s in range(count) for row, value in enumerate(plot.values[s]) if value is not None]
    left, right = (
        box.left + name_width + 10,
        box.right - 7 - max((canvas.measure(f, _TEXT) for f in figures), default=0),
    )
    # A share is drawn against its whole, so that a full site looks full.
    low, high = min([0.0, *plot.known]), max([float(plot.kind == "percent"), *plot.known])
    scale = max(right - left, 1) / (high - low or 1)
    zero = left - low * scale
    places = {}
    for row in rows:
        top = box.top + (row - first) * height
        places[row] = Box(box.left - 6, top, box.right + 6, top + height)
        if row == active:
            canvas.box(places[row], theme.panel, radius=4)
        name = shortened(canvas, plot.names[row], _TEXT, name_width)
        canvas.text(left - 10 - canvas.measure(name, _TEXT), top + height / 2, name, theme.ink, _TEXT)
        for series, values in enumerate(plot.values):
            y, half, value = top + (series + 0.5) * height / count, 0.31 * height / count, values[row]
            if value is None:
                mark, colour = ("?", theme.faint_ink) if plot.is_unsettled(series, row) else ("×", theme.alarm)
                canvas.text(zero + 2, y, f"{mark} {plot.text(series, row).capitalize()}", colour, _TEXT)
                continue
            start, end = sorted([zero, zero + value * scale])
            if plot.kind == "percent":
                canvas.box(Box(zero, y - half, zero + scale, y + half), theme.rule, radius=2.5)
            canvas.box(Box(start, y - half, max(end, start + 1), y + half), series_colour(theme, series), radius=2.5)
            after = max(end, zero + scale) if plot.kind == "percent" else end
            canvas.text(after + 7, y, plot.text(series, row), theme.ink, _TEXT)
    return places
