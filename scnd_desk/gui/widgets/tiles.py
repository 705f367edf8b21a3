"""A row of headline figures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QFrame, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from scnd_desk.gui.widgets.text import plain_label, tooltip


class Tile(NamedTuple):
    caption: str
    value: str
    detail: str = ""


class _Card(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._labels = [plain_label(role=role) for role in ("caption", "title", "note")]
        column = QVBoxLayout(self)
        column.setContentsMargins(14, 8, 8, 8)
        column.setSpacing(0)
        for label in self._labels:
            column.addWidget(label)
        for label in self._labels[::2]:  # only the figure itself may widen the window
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def show_tile(self, tile: Tile) -> None:
        for label, text in zip(self._labels, tile, strict=True):
            label.setText(text)
        self.setAccessibleName(f"{tile.caption}: {tile.value}. {tile.detail}")
        self.setToolTip(tooltip(f"{tile.caption}: {tile.value}\n{tile.detail}"))
        self.show()


class Tiles(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.shown: dict[str, Tile] = {}
        self._cards: list[_Card] = []
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(10)

    def show_tiles(self, tiles: Sequence[Tile]) -> None:
        self.shown = {tile.caption: tile for tile in tiles}
        while len(self._cards) < len(tiles):
            self._cards.append(_Card())
            self._row.addWidget(self._cards[-1], 1)
        for card, tile in zip(self._cards, tiles, strict=False):
            card.show_tile(tile)
        for card in self._cards[len(tiles) :]:
            card.hide()
        self.setVisible(bool(tiles))
