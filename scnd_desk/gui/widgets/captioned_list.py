"""List rows of two lines: a name, and a fainter line about it."""

from __future__ import annotations

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter
from PySide6.QtWidgets import (
    QApplication,
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from scnd_desk.gui.widgets.text import tooltip

_CAPTION = Qt.ItemDataRole.AccessibleDescriptionRole
_MARGIN = 6


def add_captioned(listing: QListWidget, name: str, caption: str) -> QListWidgetItem:
    item = QListWidgetItem(name, listing)
    item.setData(_CAPTION, caption)
    item.setToolTip(tooltip(f"{name}\n{caption}"))
    return item


class CaptionedRows(QStyledItemDelegate):
    def __init__(self, listing: QListWidget) -> None:
        super().__init__(listing)
        self._listing = listing
        listing.setItemDelegate(self)

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        return QSize(0, 2 * (self._listing.fontMetrics().height() + _MARGIN))

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        listing, palette = self._listing, QApplication.palette()
        listing.style().drawPrimitive(QStyle.PrimitiveElement.PE_PanelItemViewItem, option, painter, listing)
        room = option.rect.adjusted(2 * _MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
        bold = QFont(listing.font())
        bold.setBold(True)
        painter.save()
        for text, font, ink, edge in [
            (index.data(), bold, palette.text(), Qt.AlignmentFlag.AlignTop),
            (index.data(_CAPTION), listing.font(), palette.placeholderText(), Qt.AlignmentFlag.AlignBottom),
        ]:
            painter.setFont(font)
            painter.setPen(ink.color())
            painter.drawText(room, edge, QFontMetrics(font).elidedText(text, listing.textElideMode(), room.width()))
        painter.restore()
