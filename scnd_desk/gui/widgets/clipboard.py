"""Cells as Excel wants them on the clipboard: full-precision numbers, and text that stays text."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from math import inf

from PySide6.QtCore import QLocale, QMimeData

from scnd_desk.gui.widgets.table_model import Cell

_FORMULA_STARTS = ("=", "+", "-", "@", '"')


def cells_as_mime(rows: Sequence[Sequence[Cell]]) -> QMimeData:
    point = QLocale.system().decimalPoint()
    rows = [["unlimited" if cell == inf else cell for cell in row] for row in rows]
    data = QMimeData()
    data.setText("".join("\t".join(_plain(cell, point) for cell in row) + "\n" for row in rows))
    body = "".join(f"<tr>{''.join(_html(cell, point) for cell in row)}</tr>" for row in rows)
    data.setHtml(
        '<html xmlns:x="urn:schemas-microsoft-com:office:excel"><head><meta charset="utf-8"></head>'
        f"<body><table>{body}</table></body></html>"
    )
    return data


def _plain(cell: Cell, point: str) -> str:
    if isinstance(cell, float):
        return f"{cell:z.15g}".replace(".", point)
    text = " ".join((cell or "").split())
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


def _html(cell: Cell, point: str) -> str:
    """Each attribute comes twice: as Excel reads it, and as LibreOffice does."""
    if isinstance(cell, float):
        return f'<td x:num="{cell:z.15g}" sdval="{cell:z.15g}">{_plain(cell, point)}</td>'
    if cell is None:
        return "<td></td>"
    return f"""<td style='mso-number-format:"\\@"' sdnum="1033;0;@">{escape(cell)}</td>"""
