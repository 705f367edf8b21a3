"""A report's table that sorts, filters and copies."""

from __future__ import annotations

from collections.abc import Collection
from functools import partial
from itertools import groupby

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QContextMenuEvent, QFont, QFontMetrics, QGuiApplication, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QLineEdit, QMenu, QPushButton, QTableView, QVBoxLayout, QWidget

from scnd_desk.gui.theme import paint_glyphs
from scnd_desk.gui.widgets.clipboard import cells_as_mime
from scnd_desk.gui.widgets.table_model import Cell, ReportModel
from scnd_desk.gui.widgets.text import plain_label
from scnd_desk.model.report import Report
from scnd_desk.model.words import counted

_SAMPLE = 60
_PADDING = 20
_ANY_HEIGHT = 2**24 - 1  # what Qt takes for no limit
# Long text wraps in a table small enough to read as prose, and is cut short, with a tooltip, in any other.
_MOST_WRAPPED_ROWS, _MOST_WRAPPED_COLUMNS = 300, 6
_WIDEST_WRAPPED, _WIDEST_CUT = 28, 60  # in characters


class _Grid(QTableView):
    menu_requested = Signal(QModelIndex, QPoint)
    picked = Signal(QModelIndex)

    def __init__(self) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.report_model = ReportModel(self)
        self._widths: list[int] = []
        self._wanting: dict[int, int] = {}  # by column, how much more width its longest text could use
        self.setModel(self.report_model)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        self.clicked.connect(self.picked)
        self.activated.connect(self.picked)

    def measure(self) -> None:
        """Size the columns from a sample: Qt's own way asks the model about every cell."""
        model, bold = self.report_model, QFont(self.font())
        bold.setBold(True)
        heading, body = QFontMetrics(bold), self.fontMetrics()
        small = model.record_count <= _MOST_WRAPPED_ROWS and len(model.headers) <= _MOST_WRAPPED_COLUMNS
        widest = (_WIDEST_WRAPPED if small else _WIDEST_CUT) * body.averageCharWidth()
        sample = range(0, model.record_count, max(1, model.record_count // _SAMPLE))
        self._widths, self._wanting = [], {}
        for column, header in enumerate(model.headers):
            cells = model.columns[column]
            largest = max(range(len(cells)), key=lambda record: _size(cells[record]), default=None)
            records = [*sample, largest] if largest is not None else []
            width = max((body.horizontalAdvance(model.text(record, column)) for record in records), default=0)
            if width > widest:
                self._wanting[column] = width - widest
            self._widths.append(max(min(width, widest), heading.horizontalAdvance(header)) + _PADDING)
        wraps = small and bool(self._wanting)
        mode = QHeaderView.ResizeMode.ResizeToContents if wraps else QHeaderView.ResizeMode.Fixed
        self.setWordWrap(wraps)
        self.verticalHeader().setSectionResizeMode(mode)
        self.verticalHeader().setDefaultSectionSize(body.height() + 9)
        self._spread()

    def _spread(self) -> None:
        """Give spare width to the long texts first, and share out the rest."""
        spare, wanted = max(0, self.viewport().width() - sum(self._widths)), sum(self._wanting.values())
        granted = min(spare, wanted)
        for column, width in enumerate(self._widths):
            for_text = granted * self._wanting[column] // wanted if column in self._wanting else 0
            self.setColumnWidth(column, width + for_text + (spare - granted) // len(self._widths))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._spread()

    def paintEvent(self, event: QPaintEvent) -> None:
        # Going through Python holds the interpreter for the whole frame, instead of queueing for it at every cell.
        super().paintEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_key = event.reason() == QContextMenuEvent.Reason.Keyboard
        index = self.currentIndex() if by_key else self.indexAt(event.pos())
        place = self.viewport().mapToGlobal(self.visualRect(index).center()) if by_key else event.globalPos()
        self.menu_requested.emit(index, place)


class ReportTable(QWidget):
    picked = Signal(object, int, int)  # the report, the record and the column
    menu_opening = Signal(QMenu, object, int, int)  # add to the menu; then as above

    def __init__(self) -> None:
        super().__init__()
        self.report: Report | None = None
        self.grid = _Grid()
        self.model = self.grid.report_model
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setMaximumWidth(220)
        self.count = plain_label(role="note")
        self.copy_button = QPushButton("Copy")
        self.copy_button.setToolTip("Copy the whole table as shown, to paste into Excel")
        self.copy_button.setProperty("role", "flat")
        self.copy_button.setProperty("glyph", "copy")
        self.only_button = QPushButton("Only selected")
        self.only_button.setCheckable(True)
        self.only_button.setProperty("role", "flat")
        self.only_button.clicked.connect(self._show_only_selected)
        tools = QHBoxLayout()
        tools.addWidget(self.filter, 1)
        tools.addWidget(self.count)
        tools.addStretch()
        tools.addWidget(self.only_button)
        tools.addWidget(self.copy_button)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(tools)
        column.addWidget(self.grid, 1)
        paint_glyphs(self)
        self.filter.textChanged.connect(self.model.keep_only)
        self._held: set[int] = set()
        self._scroll_due = False
        self.model.modelAboutToBeReset.connect(self._hold_selection)
        self.model.modelReset.connect(self._restore_selection)
        self.grid.selectionModel().selectionChanged.connect(self._count)
        self.copy_button.clicked.connect(self.copy_all)
        self.grid.picked.connect(self._pick)
        self.grid.menu_requested.connect(self._open_menu)

    def show_report(self, report: Report) -> None:
        if report is self.report:
            return
        self.report = report
        self.only_button.setChecked(False)
        self.grid.clearSelection()
        self.grid.setAccessibleName(report.title)
        self.filter.setAccessibleName(f"Filter {report.title}")
        self.copy_button.setAccessibleName(f"Copy {report.title}")
        self.model.show_report(report)
        self.grid.measure()

    def limit_height(self, rows: int | None) -> None:
        """Take no more room than so many rows of one line need, or with None as much as there is."""
        grid = self.grid
        heading = grid.horizontalHeader().sizeHint().height() + 2 * grid.frameWidth()
        grid.setMaximumHeight(
            _ANY_HEIGHT if rows is None else heading + rows * grid.verticalHeader().defaultSectionSize()
        )

    @property
    def selected_records(self) -> list[int]:
        spans = self.grid.selectionModel().selection()
        rows = {row for span in map(spans.at, range(spans.count())) for row in range(span.top(), span.bottom() + 1)}
        return [self.model.records[row] for row in sorted(rows)]

    def select_records(self, records: Collection[int]) -> None:
        self.model.restrict(records if self.only_button.isChecked() else ())
        self._select(records)
        self.only_button.setChecked(self.only_button.isChecked() and bool(records))
        self._count()
        self._scroll_due = True
        self._scroll_to_selection()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        QTimer.singleShot(0, self, self._scroll_to_selection)

    def _scroll_to_selection(self) -> None:
        """A hidden table does not know its height yet, so it scrolls when it is shown."""
        spans = self.grid.selectionModel().selection()
        if self._scroll_due and self.isVisible() and spans.count():
            self._scroll_due = False
            self.grid.scrollTo(self.model.index(spans.at(0).top(), 0), QTableView.ScrollHint.PositionAtTop)

    def _select(self, records: Collection[int]) -> None:
        rows = [row for row, record in enumerate(self.model.records) if record in records]
        selection = QItemSelection()
        for _, pairs in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
            run = [row for _, row in pairs]
            selection.select(self.model.index(run[0], 0), self.model.index(run[-1], len(self.model.headers) - 1))
        self.grid.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def _show_only_selected(self, only: bool) -> None:
        self.model.restrict(set(self.selected_records) if only else ())
        self._scroll_due = True
        self._scroll_to_selection()

    def copy(self) -> None:
        """Copy the selected rows, or every row shown if none is selected."""
        self._copy(self.selected_records or self.model.records)

    def copy_all(self) -> None:
        self._copy(self.model.records)

    def _copy(self, records: list[int]) -> None:
        rows = [[cells[record] for cells in self.model.columns] for record in records]
        QGuiApplication.clipboard().setMimeData(cells_as_mime([self.model.headers, *rows]))
        self.count.setText(f"Copied {counted(len(records), 'row')}")

    def _hold_selection(self) -> None:
        self._held = set(self.selected_records)

    def _restore_selection(self) -> None:
        self._select(self._held)
        self._count()

    def _count(self) -> None:
        shown, whole, selected = len(self.model.records), self.model.record_count, len(self.selected_records)
        text = counted(whole, "row") if shown == whole else f"{shown:,} of {counted(whole, 'row')}"
        self.count.setText(f"{text}, {selected:,} selected" if selected else text)
        self.only_button.setVisible(selected > 1 or self.only_button.isChecked())

    def _pick(self, index: QModelIndex) -> None:
        self.picked.emit(self.report, self.model.records[index.row()], index.column())

    def _open_menu(self, index: QModelIndex, place: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if index.isValid():
            self.menu_opening.emit(menu, self.report, self.model.records[index.row()], index.column())
        menu.addSeparator()
        menu.addAction("Copy the selected rows", self.copy).setEnabled(bool(self.selected_records))
        menu.addAction("Copy the whole table", self.copy_all)
        order = menu.addMenu("Sort by this column")
        for label, direction in [
            ("Ascending", Qt.SortOrder.AscendingOrder),
            ("Descending", Qt.SortOrder.DescendingOrder),
        ]:
            order.addAction(label, partial(self.grid.sortByColumn, max(0, index.column()), direction))
        menu.popup(place)


def _size(cell: Cell) -> float:
    return len(cell) if isinstance(cell, str) else abs(cell or 0)
