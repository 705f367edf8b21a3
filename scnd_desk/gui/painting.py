"""Qt as a canvas for the map and the charts, in the colours of a widget's palette."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen
from PySide6.QtWidgets import QApplication, QWidget

from scnd_desk.drawing.canvas import DARK, LIGHT, Colour, Theme, Type, dash_and_gap, shortened
from scnd_desk.drawing.projection import Box
from scnd_desk.model.network import Array

_CARD_ROW, _CARD_PADDING, _CARD_WIDTH = 17, 9, 360
_HALO = [QPointF(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1) if x or y]


def theme_of(widget: QWidget) -> Theme:
    palette = widget.palette()
    if palette.base().color().alpha() < 255:  # a style sheet made the widget see-through
        palette = QApplication.palette()
    paper, ink = (Colour(c.red(), c.green(), c.blue()) for c in (palette.base().color(), palette.text().color()))
    return replace(DARK if sum(paper) < sum(ink) else LIGHT, paper=paper, ink=ink)


def box_of(widget: QWidget) -> Box:
    return Box(0, 0, widget.width(), widget.height())


class QtCanvas:
    def __init__(self, painter: QPainter, font: QFont) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._painter = painter
        self._font = font
        self._fonts: dict[Type, tuple[QFont, QFontMetricsF]] = {}

    def measure(self, text: str, style: Type) -> float:
        return self._typeset(style)[1].horizontalAdvance(text)

    def text(self, x: float, y: float, text: str, colour: Colour, style: Type, halo: Colour | None = None) -> None:
        painter, start = self._painter, QPointF(round(x), round(y + 0.35 * style.size))
        painter.setFont(self._typeset(style)[0])
        if halo:
            painter.setPen(QColor(*halo.faded(0.8)))
            for offset in _HALO:
                painter.drawText(start + offset, text)
        painter.setPen(QColor(*colour))
        painter.drawText(start, text)

    def polygons(self, shapes: Iterable[Array], fill: Colour, edge: Colour | None = None, width: float = 1) -> None:
        self._use(fill, edge, width)
        for shape in shapes:
            self._painter.drawPolygon(_points(shape))

    def lines(self, paths: Iterable[Array], colour: Colour, width: float, *, dashed: bool = False) -> None:
        pen = _pen(colour, width)
        if dashed:
            pen.setDashPattern([length / width for length in dash_and_gap(width)])
        self._painter.setPen(pen)
        if isinstance(paths, np.ndarray) and paths.shape[1:] == (2, 2):
            self._painter.drawLines([QLineF(*ends) for ends in paths.reshape(-1, 4).tolist()])
            return
        for path in paths:
            self._painter.drawPolyline(_points(path))

    def circles(self, centres: Array, radii: Array, fill: Colour | None, edge: Colour | None, width: float = 1) -> None:
        self._use(fill, edge, width)
        for centre, radius in zip(_points(centres), radii.tolist(), strict=True):
            self._painter.drawEllipse(centre, radius, radius)

    def box(self, box: Box, fill: Colour, edge: Colour | None = None, radius: float = 0) -> None:
        self._use(fill, edge, 1)
        shape = QPainterPath()
        shape.addRoundedRect(QRectF(box.left, box.top, box.width, box.height), radius, radius)
        self._painter.drawPath(shape)

    def clip(self, box: Box | None) -> None:
        if box is None:
            self._painter.setClipping(False)
        else:
            self._painter.setClipRect(QRectF(box.left, box.top, box.width, box.height))

    def card(self, lines: Sequence[str], x: float, y: float, within: Box, theme: Theme) -> None:
        """Show details beside a point, the first line as a title. A tool tip would take a name for rich text."""
        styles = [Type(12, bold=True), *[Type(12)] * (len(lines) - 1)]
        room = min(_CARD_WIDTH, within.width - 2 * _CARD_PADDING - 8)
        lines = [shortened(self, line, style, room) for line, style in zip(lines, styles, strict=True)]
        width = max(map(self.measure, lines, styles)) + 2 * _CARD_PADDING
        height = len(lines) * _CARD_ROW + 2 * _CARD_PADDING - 4
        left = max(within.left + 4, x + 16 if x + 20 + width <= within.right else x - 16 - width)
        top = max(within.top + 4, y + 14 if y + 18 + height <= within.bottom else y - 14 - height)
        left, top = round(left) + 0.5, round(top) + 0.5
        self.box(Box(left, top + 2, left + width + 1, top + height + 2), Colour(0, 0, 0, 36), radius=7)
        self.box(Box(left, top, left + width, top + height), theme.paper, theme.border, 6)
        for row, (line, style) in enumerate(zip(lines, styles, strict=True)):
            self.text(left + _CARD_PADDING, top + _CARD_PADDING - 2 + (row + 0.5) * _CARD_ROW, line, theme.ink, style)

    def _use(self, fill: Colour | None, edge: Colour | None, width: float) -> None:
        self._painter.setBrush(QBrush(QColor(*fill)) if fill else QBrush())
        self._painter.setPen(_pen(edge, width) if edge else QPen(Qt.PenStyle.NoPen))

    def _typeset(self, style: Type) -> tuple[QFont, QFontMetricsF]:
        if style not in self._fonts:
            font = QFont(self._font)
            font.setPixelSize(style.size)
            font.setWeight(QFont.Weight.DemiBold if style.bold else QFont.Weight.Normal)
            self._fonts[style] = font, QFontMetricsF(font)
        return self._fonts[style]


def _pen(colour: Colour, width: float) -> QPen:
    pen = QPen(QBrush(QColor(*colour)), width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin)
    pen.setCosmetic(width <= 1)  # Qt has a far quicker way to draw these
    return pen


def _points(points: Array) -> list[QPointF]:
    return list(map(QPointF, *points.T.tolist()))
